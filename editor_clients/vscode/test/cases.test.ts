// Testing a grammar in real VS Code.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";
import { after, before, describe, it } from "node:test";
import { CodeServer } from "./codeServer";
import { photograph } from "./pictures";
import { eventually, expectCount, expectText, type Workbench } from "./workbench";

const GRAMMAR = `start: statement*
statement: "say" sum ";"
?sum: sum "+" atom | atom
atom: NUMBER | "(" sum ")"
NUMBER: /[0-9]+/
%ignore /\\s+/
`;

function oneCase(name: string, text: string, tree: string): string {
  return `=====\n${name}\n=====\n${text}\n-----\n${tree}\n\n`;
}

describe("testing a grammar", () => {
  const vscode = new CodeServer();
  let window: Workbench;

  before(async () => {
    await vscode.start({ trusted: true, serverOnPath: true });
    vscode.putOnPath("git", execFileSync("sh", ["-c", "command -v git"], { encoding: "utf8" }).trim());
    window = await vscode.openWindow({
      "toy.cases":
        oneCase("A number", "say 1;", "(start (statement (atom)))") +
        oneCase("A sum", "say 1 + 2;", "(start (statement (sum (atom) (atom))))"),
      "toy.lark": GRAMMAR,
      "tests/more.cases": oneCase("In brackets\n:start(atom)", "(1 + 2)", "(atom (sum (atom) (atom)))"),
    });
  });
  after(() => vscode.stop());
  photograph(() => window);

  const row = (name: string) => window.page.locator(".test-explorer .monaco-list-row", { hasText: name });
  const expectState = (name: string, icon: string) => expectCount(row(name).locator(`.codicon-testing-${icon}-icon`), 1);

  it("turns a case red when its rule is broken, without saving", async () => {
    await eventually(async () => assert.notEqual(await window.colourOf("say"), await window.colourOf(";")));
    await window.open("toy.lark");
    await window.run("View: Move Editor into Right Group");
    await window.run("Testing: Focus on Test Explorer View");
    await expectState("more.cases", "passed");
    await row("toy.cases").locator(".monaco-tl-twistie.collapsed").click();
    await expectState("A sum", "passed");

    await window.lines.first().click();
    await window.goTo(3, 12);
    await window.press("Delete");
    await window.type("*");
    await expectState("A sum", "failed");
    await expectState("A number", "passed");
    await expectState("more.cases", "failed");
    await expectText(window.page.locator(".test-explorer .result-summary"), /^1\/3/);
    await expectCount(window.page.locator('[data-uri$="toy.cases"] .squiggly-error'), 1);
    assert.equal(fs.readFileSync(path.join(window.folder, "toy.lark"), "utf8"), GRAMMAR);
  });

  it("says what the unsaved edit changed since the last commit", async () => {
    for (const words of ["init", "add .", "-c user.name=test -c user.email=test@example.invalid commit -m first"]) {
      execFileSync("git", words.split(" "), { cwd: window.folder, stdio: "pipe" });
    }
    await window.run("Parsewright: What Changed?");
    const report = window.page.locator('[data-uri^="parsewright-changes:"] .view-lines');
    await expectText(report, /Only the new grammar accepts:\s+say \d+ \* \d+/);
    await expectText(report.locator(".detected-link"), /toy\.lark:3/);
  });

  it("tries a rule in a scratch text, beside its tree", async () => {
    await window.run("Parsewright: Try This Rule");
    await window.expectActiveFile("toy.lark.sum.try");
    await window.page.keyboard.insertText("1 * 23");
    await expectText(window.tree, /^sum[^]*atom[^]*23/);
    await expectCount(window.errors, 0);
    await expectCount(window.page.locator(".tab", { hasText: "sum.try" }), 1);
  });
});
