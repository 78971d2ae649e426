// VS Code opens suggestions while you type and accepts the first on Enter, which would rewrite `stat` to `state`.
// While the context below is true, the manifest binds Enter to a line break. Tab accepts as always.
import * as vscode from "vscode";
import type { Middleware } from "vscode-languageclient/node";

let enterBreaksLine = false;

async function setEnterBreaksLine(value: boolean): Promise<void> {
  if (value === enterBreaksLine) return;
  enterBreaksLine = value;
  await vscode.commands.executeCommand("setContext", "parsewright.enterBreaksLine", value);
}

/** After a key, the list in view is an older one until the server answers. After a sign, the server is not asked. */
export function watchTyping(): vscode.Disposable {
  return vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
    if (contentChanges.length > 0 && document === vscode.window.activeTextEditor?.document) {
      void setEnterBreaksLine(true);
    }
  });
}

/** The manifest calls this when an arrow key moves in the list: that is a choice, which Enter accepts. */
export function letEnterAccept(): Promise<void> {
  return setEnterBreaksLine(false);
}

/**
 * The server preselects an item only for a word that cannot stay as it is.
 * An empty answer counts too, as VS Code then suggests other words of the file.
 */
export const guardEnter: Middleware["provideCompletionItem"] = async (document, position, context, token, next) => {
  const isInWord = document.getWordRangeAtPosition(position)?.start.isBefore(position) ?? false;
  const mayBeUnasked = isInWord || context.triggerKind !== vscode.CompletionTriggerKind.Invoke;
  const version = document.version;
  const answer = await next(document, position, context, token);
  const items = Array.isArray(answer) ? answer : (answer?.items ?? []);
  if (!token.isCancellationRequested && document.version === version) {
    await setEnterBreaksLine(mayBeUnasked && !items.some((item) => item.preselect));
  }
  return answer;
};
