// A colleague with a clean profile gets our extension and an exported language, and has no server.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";
import { after, before, describe, it } from "node:test";
import { CodeServer, fromEnvironment } from "./codeServer";
import { photograph } from "./pictures";
import { eventually, expectCount, expectText, type Workbench } from "./workbench";

const EXAMPLE = path.resolve("../../examples/machines");
const INSTALLING_MS = 180_000;
// Python would take these for its own modules, if it were started in the workspace.
const TRAP = 'open(__file__ + ".ran", "w")\n';

const example = (name: string) => fs.readFileSync(path.join(EXAMPLE, name), "utf8");

describe("a shared language", () => {
  const vscode = new CodeServer();
  const server = fromEnvironment("PARSEWRIGHT_SERVER");
  let window: Workbench;

  before(async () => {
    const exported = path.resolve("build/sm.vsix");
    execFileSync(server, ["export", path.join(EXAMPLE, "sm.lark"), "--to", "vsix", "-o", exported]);
    await vscode.start({ trusted: true, serverOnPath: false, extensions: [exported] });
    window = await vscode.openWindow({
      "door.sm": example("door.sm").replace("-> Ringing", "-> Ringin"),
      "alarm.sm": example("alarm.sm"),
      "events.sm": example("events.sm"),
      "venv.py": TRAP,
      "pip.py": TRAP,
    });
  });
  after(() => vscode.stop());
  photograph(() => window);

  const onDisk = (name: string) => fs.readFileSync(path.join(window.folder, name), "utf8");
  const click = (name: string) => window.notifications.getByRole("button", { name }).click();

  it("has its name, colours and comments with no server, and says that the server needs Python", async () => {
    await expectText(window.mode, /^sm$/);
    await eventually(async () => {
      const colours = await Promise.all(["import", "events", "nobody", ";"].map((word) => window.colourOf(word)));
      assert.equal(new Set(colours).size, 4);
    });
    await window.press("Control+/");
    await expectText(window.lines.first(), /^\/\/ import/);
    await window.press("Control+/");
    await click("Install Server");
    await expectText(window.notifications, /needs Python 3\.11 or later, and PATH has none/);
  });

  it("installs the server at a click, and reports an undefined name", async () => {
    vscode.putOnPath("python3", fs.realpathSync(path.join(path.dirname(server), "python")));
    await click("Try Again");
    await window.status.getByText("sm.lark").waitFor({ timeout: INSTALLING_MS });
    await window.expectProblem(/`Ringin`[^]*did you mean `Ringing`/);
    assert.deepEqual(fs.readdirSync(window.folder).filter((name) => name.endsWith(".ran")), []);
  });

  it("completes only states after `->`", async () => {
    await window.goTo(7, 17);
    await window.press("Control+Delete", "Control+Space");
    await eventually(async () => {
      const labels = await window.suggestions.locator(".label-name").allInnerTexts();
      assert.deepEqual(labels.sort(), ["Closed", "Open", "Ringing"]);
    });
    await window.page.screenshot({ path: "build/pictures/states.png" });
    await window.suggestions.filter({ hasText: "Ringing" }).click();
    await expectText(window.lines, /-> Ringing;/);
    await expectCount(window.errors, 0);
  });

  it("renames across the files", async () => {
    await window.goTo(11, 9);
    await window.press("F2");
    await window.page.locator(".rename-box input").fill("drag");
    await window.press("Enter");
    await expectText(window.lines, /on drag/);
    await window.run("File: Save All");
    await eventually(() => {
      for (const name of ["door.sm", "alarm.sm", "events.sm"]) {
        assert.equal(onDisk(name), example(name).replace(/\bpull\b/, "drag"));
      }
    });
  });

  it("formats", async () => {
    const tidy = onDisk("door.sm");
    window.write({ "door.sm": tidy.replace(/^ +/gm, "").replace("on force", "         on force") });
    await expectText(window.lines, /\non push/);
    await window.run("Format Document");
    await expectText(window.lines, /\n {4}on push/);
    assert.equal(await window.savedText("door.sm"), tidy);
  });
});
