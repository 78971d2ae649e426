// What `export --to textmate` writes, run by VS Code's own engine, against the tokens of our parser.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { after, it } from "node:test";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";
import { fromEnvironment } from "./codeServer";
import { onigLib } from "./oniguruma";

interface Node {
  name: string;
  kind: string;
  start: number;
  end: number;
  children?: Node[];
}

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "exported-"));
after(() => fs.rmSync(folder, { recursive: true }));

function parsewright(words: string[], input = ""): string {
  return execFileSync(fromEnvironment("PARSEWRIGHT_SERVER"), words, { cwd: folder, input, encoding: "utf8" });
}

function leaves(node: Node): Node[] {
  return node.children?.flatMap(leaves) ?? [node];
}

function agrees(what: string, grammar: string, text: string, files: Record<string, string> = {}): void {
  it(`finds the comments and strings of ${what}`, async () => {
    for (const [name, content] of Object.entries(files)) fs.writeFileSync(path.join(folder, name), content);
    const raw = parseRawGrammar(parsewright(["export", grammar, "--to", "textmate"]), "it.json");
    const loaded = await new Registry({ onigLib, loadGrammar: async () => raw }).loadGrammar(raw.scopeName);
    assert.ok(loaded);
    const theirs: string[] = [];
    let state = INITIAL;
    for (const line of text.split("\n")) {
      const { tokens, ruleStack } = loaded.tokenizeLine(line, state);
      state = ruleStack;
      for (let column = 0; column <= line.length; column++) {
        const scopes = tokens.findLast((token) => token.startIndex <= column)?.scopes ?? [];
        theirs.push(scopes.find((scope) => /^(comment|string)/.test(scope))?.[0] ?? "-");
      }
    }
    const ours = theirs.map(() => "-");
    const choice = grammar in files ? "--grammar" : "--language";
    const { tree } = JSON.parse(parsewright(["parse", "-", choice, grammar, "--format", "json"], text));
    for (const { kind, name, start, end } of leaves(tree)) {
      ours.fill(kind === "comment" ? "c" : name.includes("STRING") ? "s" : "-", start, end);
    }
    const shown = (letters: string[]) => text.replace(/\S/g, (_, offset) => letters[offset] ?? "");
    assert.ok(ours.includes("s"));
    assert.equal(shown(theirs), shown(ours));
  });
}

const example = (name: string) => fs.readFileSync(`../../examples/${name}`, "utf8");

agrees("JSON", "json", fs.readFileSync("package.json", "utf8"));
agrees("Pascal", "pascal", `${example("primes.pas")}(* it's {\n} { '\n *)`);
agrees(
  "Lua",
  "lua",
  String.raw`#!lua
--[==[ ]] "
]==] x = [=[ -- ]]
]=] .. "a\
\"--" .. '\\' -- [[ '
y = a[b[1]] - -1
`,
);
agrees("nested comments and a mode of ANTLR", "It.g4", 'a /* /* "\n */ b */ "/*\n""" c // "\nd', {
  "It.g4": "parser grammar It; options { tokenVocab = ItLexer; } all: (NAME | STRING)* EOF;",
  "ItLexer.g4": String.raw`lexer grammar ItLexer;
NAME: [a-z]+;
BLOCK: '/*' (BLOCK | .)*? '*/' -> skip;
LINE: '//' ~[\n]* -> skip;
SPACE: [ \n] -> skip;
OPEN: '"' -> more, pushMode(INSIDE);
mode INSIDE;
STRING: '"' -> popMode;
TEXT: ('""' | ~'"') -> more;`,
});
agrees("flex's start conditions", "it.y", 'a /** "\n * b **/ "c\\"\n/*" d', {
  "it.y": "// parsewright: lexer=it.l\n%token NAME STRING\n%%\nall: %empty | all NAME | all STRING;\n",
  "it.l": String.raw`%x INSIDE
%%
"/*"                        BEGIN(INSIDE);
<INSIDE>[^*]*               ;
<INSIDE>"*"+[^*/]*          ;
<INSIDE>"*"+"/"             BEGIN(INITIAL);
\"[^"\\]*(\\.[^"\\]*)*\"    return STRING;
[a-z]+                      return NAME;
[ \n]                       ;
`,
});
