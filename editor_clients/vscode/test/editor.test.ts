// The packed extension in real VS Code, with the real server.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { after, before, describe, it } from "node:test";
import { CodeServer, fromEnvironment } from "./codeServer";
import { photograph } from "./pictures";
import { eventually, expectCount, expectText, type Workbench } from "./workbench";

const AMBIGUOUS_SUM = "%token N\n%%\ne: e '+' e | N ;\n";
const TOY_GRAMMAR = `start: statement*
statement: "say" value ";"
         | "repeat" value "times" statement* "done"
value: NUMBER | NAME | "[" value "]"
NAME: /[a-z]+/
NUMBER: /[0-9]+/
%ignore /\\s+/
%ignore /--[^\\n]*/
`;

function toyConfiguration(...patterns: string[]): string {
  return `[languages.toy]\ngrammar = "toy.lark"\nfiles = ${JSON.stringify(patterns)}\n`;
}

/** A script that runs the real server, and leaves its process id in a file beside itself. */
function serverScript(): string {
  return `#!/bin/sh\necho $$ >"$0.pid"\nexec '${fromEnvironment("PARSEWRIGHT_SERVER")}' "$@"\n`;
}

describe("the grammar report", () => {
  const vscode = new CodeServer();
  let window: Workbench;

  before(async () => {
    await vscode.start({ trusted: true, serverOnPath: true });
    window = await vscode.openWindow({ "sum.y": AMBIGUOUS_SUM });
  });
  after(() => vscode.stop());
  photograph(() => window);

  const report = () => window.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  const topOf = (selector: string) => report().locator(selector).evaluate((part) => part.getBoundingClientRect().top);

  it("opens from the title bar in the editor's colours, with a conflict's two trees", async () => {
    await window.page.locator(".editor-actions").getByRole("button", { name: "Show Grammar Report" }).click();
    await expectText(report().locator(".verdict"), /1 conflict/);
    await expectCount(report().locator(".conflict .tree"), 2);
    const background = (part: Element) => getComputedStyle(part).backgroundColor;
    assert.equal(await report().locator("body").evaluate(background), await window.editor.evaluate(background));
  });

  it("follows an unsaved edit, and keeps its place though the conflict above goes", async () => {
    await report().locator("nav").getByText("LALR(1) table").click();
    await expectCount(report().locator("#lr-rows .contested"), 1);
    const top = await topOf("#lr-table");
    assert.ok(top > 0 && top < 150, `the table is at ${top}`);
    await window.page.locator(".view-line").first().click();
    await window.goTo(2, 1);
    await window.page.keyboard.insertText("%left '+'\n");
    await expectText(report().locator(".verdict"), /no conflicts/);
    await eventually(async () => assert.ok(Math.abs((await topOf("#lr-table")) - top) < 2));
  });
});

describe("in a trusted workspace", () => {
  const vscode = new CodeServer();
  let window: Workbench;

  before(async () => {
    await vscode.start({ trusted: true, serverOnPath: true });
    window = await vscode.openWindow({
      "first.toy": "say 1 2;\n",
      "sum.y": AMBIGUOUS_SUM,
      "parsewright.toml": toyConfiguration("*.toy"),
      "toy.lark": TOY_GRAMMAR,
      "blank.toy": "",
      "marks.toy": "say 1;",
      "shout.toy": "shout 1;\n",
      "tree.toy": "say 11;\nrepeat 22 times say hello; done\n",
      "[odd] {name}.play": "say 3 4;\n",
      "broken.json": "[1 2]\n",
      "tsconfig.json": "// A comment\n{}\n",
      "Grammar": "start: elsewhere\n",
      "broken.pas": "program p; begin x := end.\n",
      ".vscode/settings.json": '{"json.validate.enable": false}',
    });
  });
  after(() => vscode.stop());
  photograph(() => window);

  it("shows an error in a language that only a grammar and parsewright.toml define", async () => {
    await window.expectProblem(/expected `;`, found `2`/);
    await expectText(window.status, /Parsewright: toy/);
  });

  it("gives that language its own name, comments and brackets", async () => {
    await window.open("marks.toy");
    await expectText(window.mode, /^toy$/);
    await eventually(async () => {
      await window.press("Control+/");
      assert.match(await window.lines.first().innerText(), /^--\ssay/);
    });
    // The grammar has no round brackets, which VS Code would close in plain text.
    await window.press("End", "Enter");
    await window.type("( [");
    await expectText(window.lines, /\n\( \[\]$/);
  });

  it("shows a conflict with its example, and clears it with its quick fix", async () => {
    await window.open("sum.y");
    await window.expectProblem(/shift-reduce conflict[^]*Example, ambiguous: N \+ N • \+ N/);
    await window.applyQuickFix("%left");
    await expectText(window.lines, /%left '\+'/);
    await expectCount(window.problems, 0);
  });

  it("completes a statement with a snippet while typing", async () => {
    await window.open("blank.toy");
    await expectText(window.status, /toy/);
    await window.type("rep");
    await window.page.locator(".suggest-widget .monaco-list-row", { hasText: /repeat.*times.*done/ }).click();
    await window.type("42");
    await expectText(window.lines, /^repeat 42 times[^]*done/);
  });

  it("clears an error in the source when the grammar is edited, unsaved", async () => {
    await window.open("shout.toy");
    await window.expectProblem(/shout/);
    await window.open("toy.lark");
    await window.goTo(4, 1);
    await window.page.keyboard.insertText('| "shout" value ";"\n');
    await window.open("shout.toy");
    // The colour shows that the editor has caught up, so that no error means no error.
    await eventually(async () => assert.notEqual(await window.colourOf("shout"), await window.colourOf(";")));
    await expectCount(window.errors, 0);
  });

  it("highlights a file from its grammar", async () => {
    await window.open("tree.toy");
    await eventually(async () => {
      const colours = await Promise.all(["repeat", "22", ";"].map((word) => window.colourOf(word)));
      assert.equal(new Set(colours).size, 3);
    });
  });

  it("follows the cursor and edits in the tree view, and selects a node's text on a click", async () => {
    await window.open("tree.toy");
    await window.run("Parsewright: Show Syntax Tree");
    const selected = window.tree.locator(".monaco-list-row.selected");
    await window.goTo(1, 6);
    await expectText(selected, /NUMBER\s*11/);
    await window.goTo(2, 23);
    await expectText(selected, /NAME\s*hello/);
    await window.type("y");
    await expectText(selected, /NAME\s*heyllo/);

    await window.tree.locator(".monaco-list-row", { hasText: "statement" }).last().click();
    await expectText(window.cursorPlace, /Ln 2, Col 17 \(11 selected\)/);
    await expectText(selected, /^statement\s*line 2$/);
  });

  it("goes to the grammar rule", async () => {
    await window.open("tree.toy");
    await window.goTo(1, 2);
    await window.run("Parsewright: Go to Grammar Rule");
    await window.expectActiveFile("toy.lark");
    await expectText(window.cursorPlace, /Ln 2,/);
  });

  it("attaches and detaches a file as parsewright.toml changes", async () => {
    await window.open("[odd] {name}.play");
    await expectText(window.status, /^$/);
    assert.equal(await window.errors.count(), 0);

    window.write({ "parsewright.toml": toyConfiguration("*.toy", "*.play") });
    await window.expectProblem(/expected `;`, found `4`/);

    window.write({ "parsewright.toml": toyConfiguration("*.toy") });
    await expectCount(window.errors, 0);
    await expectText(window.status, /^$/);
    await expectText(window.mode, /^Plain Text$/);
  });

  it("attaches to Pascal at once, but to JSON only after the opt-in", async () => {
    await window.open("broken.json");
    // The server answers in order: once Pascal is attached, JSON has been decided.
    await window.open("broken.pas");
    await window.expectProblem(/found `end`/);
    await window.open("broken.json");
    await expectText(window.status, /^$/);
    assert.equal(await window.errors.count(), 0);

    window.write({ ".vscode/settings.json": '{"json.validate.enable": false, "parsewright.checkJson": true}' });
    await window.expectProblem(/expected `,` or `]`, found `2`/);
  });

  it("leaves JSON with comments alone, even after the opt-in", async () => {
    await window.open("tsconfig.json");
    await window.open("broken.json");
    await window.expectProblem(/found `2`/);
    await window.open("tsconfig.json");
    await expectText(window.status, /^$/);
    assert.equal(await window.errors.count(), 0);
  });

  it("checks a file of any name by the language that the user picks", async () => {
    await window.open("Grammar");
    await window.run("Change Language Mode");
    await window.quickInput("Lark", "Lark");
    await window.expectProblem(/elsewhere/);
  });

  it("checks an untitled buffer by its language", async () => {
    await window.run("File: New Untitled Text File");
    await window.expectActiveFile("Untitled-1");
    await window.run("Change Language Mode");
    await window.quickInput("Lark", "Lark");
    await window.type("start: nowhere");
    await window.expectProblem(/nowhere/);
  });

  it("says when the setting names no server or a broken one, and attaches again once it works", async () => {
    await window.open("first.toy");
    await expectCount(window.errors, 1);
    window.write({ ".vscode/settings.json": '{"parsewright.serverPath": "tools/parsewright"}' });
    await expectText(window.notifications, /not found at "tools\/parsewright"/);
    await expectCount(window.errors, 0);

    window.write({ "tools/parsewright": "#!/bin/sh\nexit 1\n" });
    await window.notifications.getByRole("button", { name: "Try Again" }).click();
    await expectText(window.status, /did not start/);

    window.write({ "tools/parsewright": serverScript() });
    await window.run("Parsewright: Restart Server");
    await window.expectProblem(/expected `;`, found `2`/);
  });

  const crash = () => {
    const id = Number(fs.readFileSync(path.join(window.folder, "tools/parsewright.pid"), "utf8"));
    assert.ok(id > 1);
    process.kill(id, "SIGKILL");
  };

  it("starts the server again after one crash, but not after a second", async () => {
    crash();
    // The old error and status stay in view for a moment. Only the new server can report a new one.
    await window.goTo(1, 7);
    await window.type("7");
    await window.expectProblem(/expected `;`, found `72`/);
    await expectText(window.status, /Parsewright: toy/);
    crash();
    await expectText(window.status, /keeps crashing/);
    await expectCount(window.errors, 0);
  });

  it("says the same if the server that replaces a crashed one ends while it starts", async () => {
    await window.run("Parsewright: Restart Server");
    await window.expectProblem(/expected `;`, found `72`/);
    window.write({ "tools/parsewright": "#!/bin/sh\nexit 1\n" });
    crash();
    await expectText(window.status, /keeps crashing/);
  });

  it("starts no server in another window until a configuration appears", async () => {
    await window.page.close();
    window = await vscode.openWindow({ "first.toy": "say 1 2;\n", "toy.lark": TOY_GRAMMAR });
    // The log opens only once the extension is active. It lists its view when it starts the server.
    await eventually(async () => {
      await window.run("Parsewright: Show Log");
      await window.page.locator(".part.panel .output-view").waitFor({ timeout: 2000 });
    });
    await window.run("View: Toggle Panel Visibility");
    assert.equal(await window.treeButton.count(), 0);

    window.write({ "parsewright.toml": toyConfiguration("*.toy") });
    await expectCount(window.treeButton, 1);
    await window.expectProblem(/expected `;`, found `2`/);
  });
});

describe("in an untrusted workspace, with no server installed", () => {
  const vscode = new CodeServer();
  let window: Workbench;

  before(() => vscode.start({ trusted: false, serverOnPath: false }));
  after(() => vscode.stop());
  photograph(() => window);

  it("says how to install one, and runs the workspace's own only once it is trusted", async () => {
    window = await vscode.openWindow({
      "sum.y": AMBIGUOUS_SUM,
      ".venv/bin/parsewright": serverScript(),
      ".vscode/settings.json": '{"parsewright.serverPath": "./.venv/bin/parsewright"}',
    });
    const trace = path.join(window.folder, ".venv/bin/parsewright.pid");
    // This advice is given only when the setting is empty, so the workspace's value was ignored.
    await expectText(window.notifications, /Install Server sets one up[^]*until you trust it/);
    assert.equal(fs.existsSync(trace), false);

    await window.notifications.getByRole("button", { name: "Manage Trust" }).click();
    await window.page.locator(".workspace-trust-editor").getByRole("button", { name: /^Trust\b/ }).first().click();
    await eventually(() => assert.ok(fs.existsSync(trace)));
    await expectText(window.page.locator('[id="status.problems"]'), /1/);
  });
});
