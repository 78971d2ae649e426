// "Try This Rule": a scratch text that is parsed from the rule at the cursor, with its tree beside it.
import * as vscode from "vscode";
import type { Server } from "./server";
import { tryRuleRequest } from "./testingProtocol";

export function registerTryRule(server: Server): vscode.Disposable {
  return vscode.commands.registerCommand("parsewright.tryRule", async () => {
    const editor = vscode.window.activeTextEditor;
    if (editor === undefined) return;
    const { line, character } = editor.selection.active;
    const params = { textDocument: { uri: editor.document.uri.toString() }, position: { line, character } };
    try {
      const file = vscode.Uri.parse((await server.demand(tryRuleRequest, params)).uri);
      const isSaved = await vscode.workspace.fs.stat(file).then(Boolean, () => false);
      const scratch = isSaved ? file : file.with({ scheme: "untitled" });
      await vscode.commands.executeCommand("parsewright.showSyntaxTree");
      // `openTextDocument` would give a new text a second tab, over the grammar's.
      const place = { viewColumn: vscode.ViewColumn.Beside, preview: false };
      await vscode.commands.executeCommand("vscode.open", scratch, place);
    } catch (error) {
      void vscode.window.showWarningMessage((error as Error).message);
    }
  });
}
