// The TextMate grammars, run by VS Code's own engine and with its grammar for C.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { it } from "node:test";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";
import { fromEnvironment } from "./codeServer";
import { onigLib } from "./oniguruma";

const C_GRAMMAR = "share/code-server/lib/vscode/extensions/cpp/syntaxes/c.tmLanguage.json";

const registry = new Registry({
  onigLib,
  loadGrammar: async (scope) => {
    const notation = scope.replace("source.", "");
    const file = notation === "c" ? `${fromEnvironment("CODE_SERVER")}/${C_GRAMMAR}` : `syntaxes/${notation}.json`;
    return fs.existsSync(file) ? parseRawGrammar(fs.readFileSync(file, "utf8"), file) : null;
  },
});

/** `expected` maps a piece of the text to the start of the innermost scope where it first stands. */
function highlights(notation: string, what: string, text: string, expected: Record<string, string>): void {
  it(`highlights ${what}`, async () => {
    const grammar = await registry.loadGrammar(`source.${notation}`);
    assert.ok(grammar);
    const scopes: string[] = [];
    let state = INITIAL;
    for (const line of text.split("\n")) {
      const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
      state = ruleStack;
      for (let column = 0; column <= line.length; column++) {
        scopes.push(tokens.findLast((token) => token.startIndex <= column)?.scopes.at(-1) ?? "");
      }
    }
    const found = Object.entries(expected).map(([piece, start]) => {
      const scope = scopes[text.indexOf(piece)];
      return [piece, scope?.startsWith(start) ? start : scope];
    });
    assert.deepEqual(Object.fromEntries(found), expected);
  });
}

const RULE = "entity.name.function";
const TOKEN = "variable.other.constant";

highlights(
  "lark",
  "Lark",
  String.raw`?sum.2: atom "//"i NUMBER -> add // remark
PATH: /[a-z]\/"x/i
list{item}: item
%import common.WS`,
  {
    sum: RULE,
    '//"': "string.quoted",
    NUMBER: TOKEN,
    add: "entity.name.tag",
    remark: "comment",
    '"x': "string.regexp",
    list: RULE,
    "%import": "keyword",
  },
);

highlights(
  "bison",
  "Bison, and the C inside it",
  `%{
static int depth;
%}
%union { long n; }
%token <std::vector<int>> NUM "number"
%%
sum[out]: sum '{' NUM { if (x) { $$ = f($1, "}"); } /* } */ }
item
  : %empty ;
%%
void stop(void) { return; }`,
  {
    static: "storage.modifier.c",
    "%union": "keyword",
    long: "storage.type",
    "> NUM": "entity.name.type",
    NUM: TOKEN,
    sum: RULE,
    "if (": "keyword.control.c",
    $1: "variable.language",
    item: RULE,
    "%empty": "constant.language",
    return: "keyword.control.c",
  },
);

highlights(
  "flex",
  "flex, and the C inside it",
  String.raw`%option noyywrap
DIGIT [0-9]
%%
{DIGIT}+    { if (x) {
return NUM; } }
[ "{]ab     break;
"a b"c      continue;
<STR>{
  \"xy      goto out;
}
<<EOF>>     |
last        ;
%%
static int n;`,
  {
    "%option": "keyword",
    DIGIT: RULE,
    "{DIGIT}": "variable",
    return: "keyword.control.c",
    "ab ": "string.regexp",
    break: "keyword.control.c",
    "c   ": "string.regexp",
    continue: "keyword.control.c",
    STR: "entity.name.type",
    xy: "string.regexp",
    goto: "keyword.control.c",
    EOF: "constant.language",
    last: "string.regexp",
    static: "storage.modifier.c",
  },
);

highlights(
  "bnf",
  "textbook BNF",
  `# heading
E' -> + T E' # x E'
   | ε // remark
<simple term> ::= "id"`,
  { heading: "comment", "E'": RULE, "# x": "source", ε: "constant", remark: "comment", simple: RULE, 'id"': "string" },
);

highlights(
  "antlr",
  "ANTLR",
  String.raw`grammar Sum;
sum returns [int n]
  : left=NUM '{' { s = "}"; } # Add
  ;
fragment QUOTE : ['\]] ;
WS : ' ' -> skip ;`,
  {
    grammar: "keyword",
    sum: RULE,
    left: "variable.parameter",
    NUM: TOKEN,
    Add: "entity.name.tag",
    QUOTE: RULE,
    "['": "string.regexp",
    WS: RULE,
    skip: "support.function",
  },
);

highlights(
  "ebnf",
  "the EBNF of the W3C",
  `[1] Value ::= [^<'] | #x20 /* remark */ [WFC: Unique]
Next ::= 'a'`,
  { Value: RULE, "[^": "string.regexp", "#x": "constant", remark: "comment", WFC: "comment", Next: RULE },
);

highlights(
  "ebnf",
  "the EBNF of ISO 14977",
  `(* outer (* inner *) still *)
signed number = [ "minus" ], digit, ? any space ? ;`,
  { still: "comment", number: RULE, minus: "string.quoted", digit: "source", any: "string.other" },
);

highlights(
  "abnf",
  "ABNF from an RFC",
  `   field-name = 12*DIGIT / %x41-5A ";" h16 <in words> ; remark
Writer          Informational          [Page 3]
RFC 9999          Fields          May 2020
   next =/ %s"Up"`,
  {
    "-name": RULE,
    "12": "constant.numeric",
    DIGIT: TOKEN,
    "5A": "constant.character",
    ';"': "string.quoted",
    "16": "source",
    words: "string.other",
    remark: "comment",
    Writer: "comment",
    Fields: "comment",
    next: RULE,
    "%s": "string.quoted",
  },
);

highlights("gbnf", "GBNF", `my-root ::= [#"\\]x] "#\\"y" item{2,3} !<think> # remark`, {
  "-root": RULE,
  "x]": "string.regexp",
  'y"': "string.quoted",
  item: "source",
  "2,": "constant",
  think: TOKEN,
  remark: "comment",
});

highlights(
  "cases",
  "cases, but not their texts",
  "===\nA sum\n:start(sum)\n===\nf(x); 1\n---\n; remark\n(total key: (atom))\n===|\nNext\n===|\ntext\n---|",
  {
    "A sum": "entity.name.type",
    ":start": "keyword",
    "x); 1": "source",
    remark: "comment",
    total: RULE,
    "key:": "variable",
    Next: "entity.name.type",
    text: "source",
  },
);
