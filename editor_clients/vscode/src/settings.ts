import * as vscode from "vscode";

export const SERVER_PATH = "parsewright.serverPath";

/** Bundled languages that most people have another server for, and the setting that turns each on. */
export const OPT_INS = new Map([
  ["json", "parsewright.checkJson"],
  ["lua", "parsewright.checkLua"],
]);

/** In an untrusted workspace VS Code leaves out the workspace's value, as the manifest restricts this setting. */
export function serverPath(): string {
  return vscode.workspace.getConfiguration().get(SERVER_PATH, "").trim();
}

export function wantsBundled(language: string, document: vscode.TextDocument): boolean {
  // A file with comments may well be called `.json`.
  if (language === "json" && document.languageId === "jsonc") return false;
  const optIn = OPT_INS.get(language);
  return optIn === undefined || vscode.workspace.getConfiguration(undefined, document).get(optIn, false);
}
