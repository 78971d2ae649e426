// Guesses whether a window has a use for the server. Once that runs, it decides about each file itself.
import * as fs from "node:fs/promises";
import * as path from "node:path";
import * as vscode from "vscode";
import { OPT_INS, wantsBundled } from "./settings";
import { sharedLanguages } from "./sharedLanguages";

const NOTATION_IDS = new Set(["lark", "bison", "flex", "bnf", "antlr", "ebnf", "abnf", "gbnf"]);
// By name too, as another extension may have claimed these files under its own language id.
const KNOWN_FILE = /\.(lark|y|yy|ypp|l|lpp|lex|flex|lxx|bnf|g4|ebnf|abnf|gbnf|pas|cases|try)$/i;
const CONFIGURATION_FILE = /(^|\/)(parsewright|pyproject)\.toml$/;
const TOOL_TABLE = /^[ \t]*(\[[ \t]*)?(tool[ \t]*\.[ \t]*["']?parsewright\b|parsewright[ \t]*(\.\w|=[ \t]*\{))/m;

/** Old revisions, the other side of a diff and output panes have schemes of their own. */
export function isEditable(document: vscode.TextDocument): boolean {
  return document.uri.scheme === "file" || document.uri.scheme === "untitled";
}

/** Calls `check` with the documents that may have come to need the server. */
export function watchDemand(check: (documents: readonly vscode.TextDocument[]) => void): vscode.Disposable {
  const checkAll = () => check(vscode.workspace.textDocuments);
  const watcher = vscode.workspace.createFileSystemWatcher("**/{parsewright,pyproject}.toml", false, false, true);
  checkAll();
  return vscode.Disposable.from(
    watcher,
    watcher.onDidCreate(checkAll),
    watcher.onDidChange(checkAll),
    vscode.workspace.onDidOpenTextDocument((document) => check([document])),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      if (CONFIGURATION_FILE.test(document.uri.path)) check([document]);
    }),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("parsewright")) checkAll();
    }),
    // The watcher does not see configurations above or outside the workspace.
    vscode.window.onDidChangeActiveTextEditor((editor) => check(editor ? [editor.document] : [])),
  );
}

export async function mayNeedServer(document: vscode.TextDocument): Promise<boolean> {
  if (!isEditable(document)) return false;
  const { languageId, fileName } = document;
  if (NOTATION_IDS.has(languageId) || KNOWN_FILE.test(fileName)) return true;
  if (sharedLanguages().some(({ languageIds }) => languageIds.includes(languageId))) return true;
  if (OPT_INS.has(languageId) && wantsBundled(languageId, document)) return true;
  if (path.basename(fileName) === "pyproject.toml" && TOOL_TABLE.test(document.getText())) return true;
  return document.uri.scheme === "file" && isConfigured(path.dirname(fileName));
}

async function isConfigured(folder: string): Promise<boolean> {
  const read = (name: string) => fs.readFile(path.join(folder, name), "utf8").catch(() => undefined);
  const [own, pyproject] = await Promise.all([read("parsewright.toml"), read("pyproject.toml")]);
  if (own !== undefined || TOOL_TABLE.test(pyproject ?? "")) return true;
  const parent = path.dirname(folder);
  return parent !== folder && isConfigured(parent);
}
