// For like_textmate.py. Reads {grammar, texts}, and prints for each text a letter a character: comment, string or other.
const fs = require("node:fs");
const required = require("node:module").createRequire(`${__dirname}/../editor_clients/vscode/`);
const oniguruma = required("vscode-oniguruma");
const textmate = required("vscode-textmate");

function letters(grammar, text) {
  let state = textmate.INITIAL;
  const lines = text.split("\n").map((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map(({ startIndex, endIndex, scopes }) => {
      const kind = scopes.find((scope) => /^(comment|string)/.test(scope)) ?? "-";
      return kind[0].repeat([...line.slice(startIndex, endIndex)].length);
    });
  });
  return lines.map((line) => line.join("")).join("\n");
}

const { grammar, texts } = JSON.parse(fs.readFileSync(0, "utf8"));
const onigLib = oniguruma.loadWASM(fs.readFileSync(required.resolve("vscode-oniguruma/release/onig.wasm")));
new textmate.Registry({ onigLib: onigLib.then(() => oniguruma), loadGrammar: async () => grammar })
  .loadGrammar(grammar.scopeName)
  .then((loaded) => console.log(JSON.stringify(texts.map((text) => letters(loaded, text)))));
