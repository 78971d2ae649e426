// A person types in VS Code, with its default settings for suggestions.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";
import { CodeServer } from "./codeServer";
import { photograph } from "./pictures";
import { eventually, expectCount, expectText, type Workbench } from "./workbench";

// Lines end in keywords, numbers, known names, and new names that start like a keyword or like another word.
const LUA_PROGRAM = `local total = 0
local totals, endpoint
local b = total
local to
local function double(n)
if n > 10 then
return n
elseif n < 0 then
b = f
else
b = tot
end
repeat
n = n + 1
until n > t
return
end
for i = 1, 3 do
totals = double(i) -- the tot
end
`;

const MACHINE_GRAMMAR = `start: declaration*
declaration: "state" NAME transition* "end"
           | "group by" NAME
           | "options" NAME "{" option* "}"
transition: NAME "=>" NAME
option: "read-only" | "c++" | "@since" NUMBER | "limit" (NUMBER | NAME | "none")
NAME: /[a-z]+/
NUMBER: /[0-9]+/
%ignore /\\s+/
`;

const MACHINE_PROGRAM = `state red
go => blue
stop => endless
wait => e
end
state blue
go => blu
back => re
end
state s
end
group by colour
options main {
read-only
@since 12
limit no
limit none
c++
}
group by col
`;

const LARK_GRAMMAR = `start: statements
statements: statements statement | statement
statement: NAMES | NAME
%ignore WS
`;
const BISON_GRAMMAR = "%token NUMBER NUM\n%%\nlist: NUM\n| list NUM\n%%\n";

const CORPUS = process.env.PARSEWRIGHT_CORPUS ?? join(homedir(), ".cache", "parsewright-corpus");
const JAVA_GRAMMAR = join(CORPUS, "antlr-java-lr/tool-testsuite/test/org/antlr/v4/test/tool/JavaLR.g4");
const HAS_JAVA = existsSync(JAVA_GRAMMAR) || process.env.PARSEWRIGHT_REQUIRE_TOOLS === "1";
const JAVA_CLASS = `class Shop {
    void sell(java.util.List<String> items) {
        int count = items.size()
        total += count;
        
    }
}
`;

function linesOf(text: string): string[] {
  return text.split("\n").map((line) => line.trim());
}

describe("typing at a person's speed", () => {
  const vscode = new CodeServer();
  let window: Workbench;

  before(async () => {
    await vscode.start({ trusted: true, serverOnPath: true, settings: { "parsewright.checkLua": true } });
    window = await vscode.openWindow({
      "a.lua": "",
      "a.machine": "",
      "choices.machine": "",
      "new.lark": "",
      "new.y": "",
      "machine.lark": MACHINE_GRAMMAR,
      "parsewright.toml":
        '[languages.machine]\ngrammar = "machine.lark"\nfiles = ["*.machine"]\n' +
        '[languages.java]\ngrammar = "JavaLR.g4"\nfiles = ["*.java"]\n',
      "JavaLR.g4": HAS_JAVA ? readFileSync(JAVA_GRAMMAR, "utf8") : "",
      "Shop.java": JAVA_CLASS,
    });
  });
  after(() => vscode.stop());
  photograph(() => window);

  /** Returns once the server checks the file, which is left empty. */
  async function openEmpty(name: string): Promise<void> {
    await window.open(name);
    await window.type("=");
    await eventually(async () => assert.notEqual(await window.errors.count(), 0));
    await window.press("Backspace");
  }

  async function expectTypedAsIs(name: string, program: string): Promise<void> {
    await openEmpty(name);
    await window.typeSlowly(program);
    // Each brace that VS Code closed by itself has been pushed below the cursor.
    const text = (await window.savedText(name)).replace(/(\n *\})+$/, "");
    assert.deepEqual(linesOf(text), linesOf(program));
    await window.press("Control+Shift+End", "Delete");
  }

  async function expectMistakeOnItsLine(mistake: string, line: number): Promise<void> {
    await expectCount(window.errors, 0);
    await window.typeSlowly(`${mistake}\n`);
    await eventually(async () => assert.deepEqual(await window.linesWithErrors(), [line]));
    await window.press("Shift+ArrowUp", "Delete");
    await expectCount(window.errors, 0);
  }

  it("leaves Lua as it was typed, marks a mistake, and finishes a statement", async () => {
    await expectTypedAsIs("a.lua", LUA_PROGRAM);
    await expectMistakeOnItsLine("b = = 2", 21);
    await window.typeSlowly("while b ");
    await window.press("Control+Space");
    await expectText(window.suggestions.first(), /do block end/);
    await window.typeSlowly("\nb = to");
    assert.match(await window.savedText("a.lua"), /\nwhile b do\n\s+b = to\nend$/);
    await expectCount(window.errors, 0);
  });

  it("does the same in a language without semicolons", async () => {
    await expectTypedAsIs("a.machine", MACHINE_PROGRAM);
    await expectMistakeOnItsLine("group by 7", 21);
    await window.typeSlowly("opt");
    await expectText(window.suggestions, /options NAME \{ \}/);
    await window.pressAfterLooking("ArrowDown");
    await window.typeSlowly("\nextra");
    await window.look();
    // On a busy machine, VS Code may suggest the very word that was typed, and Tab would accept that.
    if (await window.suggestions.count()) await window.press("Escape");
    await window.press("Tab");
    await window.typeSlowly("read-o");
    await expectText(window.suggestions, /read-only/);
    await window.pressAfterLooking("Enter");
    assert.match(await window.savedText("a.machine"), /\noptions extra \{\n\s+read-only\n\}$/);
    await expectCount(window.errors, 0);
  });

  it("completes what could be a name on Tab, or on Enter after an arrow key", async () => {
    await openEmpty("choices.machine");
    await window.typeSlowly("state a b => c en");
    await expectText(window.suggestions, /end/);
    await window.pressAfterLooking("Tab");
    await window.typeSlowly("\nstate b en");
    await expectText(window.suggestions, /end/);
    await window.pressAfterLooking("ArrowDown");
    await window.typeSlowly("\n\nstate c en\n");
    const lines = linesOf(await window.savedText("choices.machine"));
    assert.deepEqual(lines, ["state a b => c end", "state b end", "state c en", ""]);
  });

  it("marks a missing `;` in Java, and finishes a statement", { skip: !HAS_JAVA && "needs the corpus" }, async () => {
    await window.open("Shop.java");
    await eventually(async () => assert.deepEqual(await window.linesWithErrors(), [3]));
    await window.goTo(3, 33);
    await window.typeSlowly(";");
    await expectCount(window.errors, 0);
    await window.goTo(5, 9);
    await window.typeSlowly("do count--; ");
    await window.press("Control+Space");
    await expectText(window.suggestions.first(), /while \(expression\);/);
    await window.pressAfterLooking("Tab");
    await window.typeSlowly("more");
    assert.match(await window.savedText("Shop.java"), /\n +do count--; while \(more\);\n/);
    await expectCount(window.errors, 0);
  });

  it("leaves a Lark grammar as it was typed", () => expectTypedAsIs("new.lark", LARK_GRAMMAR));

  it("leaves a Bison grammar as it was typed", () => expectTypedAsIs("new.y", BISON_GRAMMAR));
});
