// The regular expressions of VS Code's TextMate engine.
import * as fs from "node:fs";
import { loadWASM, OnigScanner, OnigString } from "vscode-oniguruma";
import type { IOnigLib } from "vscode-textmate";

const code = fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"));

export const onigLib: Promise<IOnigLib> = loadWASM(code).then(() => ({
  createOnigScanner: (patterns) => new OnigScanner(patterns),
  createOnigString: (text) => new OnigString(text),
}));
