// The extensions that `parsewright export --to vsix` makes. They hold only data, which our server reads.
import * as path from "node:path";
import * as vscode from "vscode";

export interface SharedLanguage {
  /** The path of its `parsewright.toml`. */
  configuration: string;
  languageIds: string[];
}

interface Contributions {
  parsewright?: { configuration?: unknown };
  languages?: { id: string }[];
}

export function sharedLanguages(): SharedLanguage[] {
  return vscode.extensions.all.flatMap(({ packageJSON, extensionPath }) => {
    const { parsewright, languages }: Contributions = packageJSON.contributes ?? {};
    if (typeof parsewright?.configuration !== "string") return [];
    const languageIds = Array.isArray(languages) ? languages.map(({ id }) => id) : [];
    return [{ configuration: path.join(extensionPath, parsewright.configuration), languageIds }];
  });
}

/** Calls back when one is installed, updated or removed. */
export function watchSharedLanguages(onChange: () => void): vscode.Disposable {
  let known = JSON.stringify(sharedLanguages());
  return vscode.extensions.onDidChange(() => {
    const before = known;
    known = JSON.stringify(sharedLanguages());
    if (known !== before) onChange();
  });
}
