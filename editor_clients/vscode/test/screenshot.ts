// Takes the README's picture of a conflict. Its argument is the file to write.
import assert from "node:assert/strict";
import { CodeServer } from "./codeServer";
import { expectText } from "./workbench";

const GRAMMAR = `%token NAME
%%
stmt: "print" NAME
    | "if" NAME "then" stmt "else" stmt
    | "if" NAME "then" stmt ;
`;
const SETTINGS = { "editor.hover.above": false, "editor.lightbulb.enabled": "off" };
const MARGIN = 10;

async function takeScreenshot(path: string): Promise<void> {
  const vscode = new CodeServer();
  try {
    await vscode.start({ trusted: true, serverOnPath: true, settings: SETTINGS });
    const window = await vscode.openWindow({ "statements.y": GRAMMAR }, 1.5);
    // A hover takes at most a quarter of the editor's height.
    await window.page.setViewportSize({ width: 1280, height: 1400 });
    await window.run("View: Toggle Primary Side Bar Visibility");
    await expectText(window.editor.locator(".codelens-decoration"), /ambiguous/);
    await window.expectProblem(/shift-reduce[^]*Example/);
    await expectText(window.hover, /Quick Fix/);
    const [editor, hover] = [await window.editor.boundingBox(), await window.hover.boundingBox()];
    assert.ok(editor && hover);
    const [width, height] = [hover.x + hover.width - editor.x + MARGIN, hover.y + hover.height - editor.y + MARGIN];
    await window.page.screenshot({ path, clip: { x: editor.x, y: editor.y, width, height } });
  } finally {
    await vscode.stop();
  }
}

assert.ok(process.argv[2], "name the file to write");
void takeScreenshot(process.argv[2]);
