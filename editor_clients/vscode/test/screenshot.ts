// Takes the README's pictures. Its argument is the folder to write them to.
import assert from "node:assert/strict";
import * as path from "node:path";
import { CodeServer } from "./codeServer";
import { expectCount, expectText, type Workbench } from "./workbench";

const DANGLING_ELSE = `%token NAME
%%
stmt: "print" NAME
    | "if" NAME "then" stmt "else" stmt
    | "if" NAME "then" stmt ;
`;
const TURTLE_GRAMMAR = `start: statement*
statement: "let" NAME "=" amount ";"
         | "move" amount ";"
         | "repeat" amount block
block: "{" statement* "}"
amount: amount "+" term | term
term: NUMBER | NAME

%import common (CNAME, NUMBER, WS)
NAME: CNAME
%ignore WS
`;
const TURTLE_PROGRAM = `let side = 10;
repeat 4 {
  move side + ;
}
`;
const TURTLE_CONFIGURATION = `[languages.turtle]
grammar = "turtle.lark"
files = ["*.turtle"]
`;
const SETTINGS = {
  "breadcrumbs.enabled": false,
  "editor.cursorBlinking": "solid",
  "editor.glyphMargin": false,
  "editor.lightbulb.enabled": "off",
  "editor.stickyScroll.enabled": false,
  "workbench.activityBar.location": "hidden",
};
// About as wide as a README is shown, so that text keeps its size there.
const WIDTH = 960;
const PIXELS_PER_POINT = 1.5;

async function openWindow(vscode: CodeServer, files: Record<string, string>): Promise<Workbench> {
  const window = await vscode.openWindow(files, PIXELS_PER_POINT);
  await window.run("View: Toggle Primary Side Bar Visibility");
  return window;
}

async function photographEditors(window: Workbench, file: string): Promise<void> {
  await window.page.mouse.move(0, 0);
  await window.page.locator(".part.editor").screenshot({ path: file });
}

async function showConflict(vscode: CodeServer): Promise<Workbench> {
  const window = await openWindow(vscode, { "statements.y": DANGLING_ELSE });
  await window.page.setViewportSize({ width: WIDTH, height: 752 });
  await expectText(window.editor.locator(".codelens-decoration"), /ambiguous/);
  await window.run("Parsewright: Show Grammar Report");
  const report = window.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  await expectCount(report.locator(".conflict .tree").filter({ visible: true }), 2);
  await window.run("Toggle Vertical/Horizontal Editor Layout");
  await resizeFirstEditor(window, 160);
  await report.locator(".conflict").evaluate((conflict) => conflict.scrollIntoView());
  return window;
}

async function resizeFirstEditor(window: Workbench, height: number): Promise<void> {
  const first = await window.page.locator(".editor-group-container").first().boundingBox();
  assert.ok(first);
  const { mouse } = window.page;
  await mouse.move(WIDTH / 2, first.y + first.height);
  await mouse.down();
  await mouse.move(WIDTH / 2, first.y + height, { steps: 5 });
  await mouse.up();
}

async function showLanguage(vscode: CodeServer): Promise<Workbench> {
  const window = await openWindow(vscode, {
    "turtle.lark": TURTLE_GRAMMAR,
    "square.turtle": TURTLE_PROGRAM,
    "parsewright.toml": TURTLE_CONFIGURATION,
  });
  await expectText(window.editor.locator(".codelens-decoration"), /states/);
  await window.run("View: New Editor Group to the Right");
  await window.press("Control+p");
  await window.quickInput("square.turtle", "square.turtle");
  await window.expectActiveFile("square.turtle");
  await window.page.setViewportSize({ width: WIDTH, height: 350 });
  await expectCount(window.errors, 1);
  await window.press("F8");
  await expectText(window.editor.locator(".marker-widget"), /expected a number or a name/);
  await window.press("Control+End");
  await window.typeSlowly("rep");
  await expectText(window.suggestions, /repeat amount/);
  return window;
}

async function takeScreenshots(folder: string): Promise<void> {
  const vscode = new CodeServer();
  try {
    await vscode.start({ trusted: true, serverOnPath: true, settings: SETTINGS });
    for (const [name, show] of Object.entries({ conflict: showConflict, language: showLanguage })) {
      const window = await show(vscode);
      await photographEditors(window, path.join(folder, `${name}.png`));
      await window.page.close();
    }
  } finally {
    await vscode.stop();
  }
}

assert.ok(process.argv[2], "name the folder to write to");
void takeScreenshots(process.argv[2]);
