// Gives the active editor's spare mode the name, comments and brackets of its language.
import * as vscode from "vscode";
import { languageConfigurationRequest } from "./protocol";
import { Refresher } from "./refresher";
import type { Server } from "./server";
import { hasSpareMode } from "./spareModes";

/** That of VS Code's own item, which is hidden for a mode without a name. */
const MODE_ITEM_PRIORITY = 100.1;

export function followLanguageMode(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("mode", vscode.StatusBarAlignment.Right, MODE_ITEM_PRIORITY);
  item.name = "Parsewright Language";
  item.tooltip = "Select Language Mode";
  item.command = "workbench.action.editor.changeLanguageMode";
  const inForce = new Map<string, { json: string; registration: vscode.Disposable }>();

  async function configure(document: vscode.TextDocument): Promise<void> {
    const mode = document.languageId;
    const answer = await server.ask(languageConfigurationRequest, { textDocument: { uri: document.uri.toString() } });
    const json = JSON.stringify(answer);
    if (answer === null || json === inForce.get(mode)?.json) return;
    inForce.get(mode)?.registration.dispose();
    // `notIn` goes by TextMate scopes, which a spare mode lacks.
    const autoClosingPairs = answer.autoClosingPairs.map(({ open, close }) => ({ open, close }));
    const configuration = { comments: answer.comments, brackets: answer.brackets, autoClosingPairs };
    inForce.set(mode, { json, registration: vscode.languages.setLanguageConfiguration(mode, configuration) });
  }

  const refresher = new Refresher(async () => {
    const document = vscode.window.activeTextEditor?.document;
    if (document === undefined || !hasSpareMode(document)) return item.hide();
    item.text = (server.languageOf(document) ?? "Plain Text").replaceAll("$(", "\\$(");
    item.show();
    // The answer waits for the parser, and the name in another editor must not.
    void configure(document);
  });
  return vscode.Disposable.from(
    item,
    refresher,
    server.onDidChange(refresher.schedule),
    vscode.window.onDidChangeActiveTextEditor(refresher.schedule),
  );
}
