// VS Code opens suggestions while you type and accepts the first on Enter, which would rewrite `stat` to `state`.
// While the context below is true, the manifest binds Enter to a line break. Tab accepts as always.
import * as vscode from "vscode";
import type { Middleware } from "vscode-languageclient/node";

let enterBreaksLine = false;
/** From the last answer, if that was about a word that cannot stay: where it starts, and what it can become. */
let unfinished: { start: vscode.Position; endings: string[] } | undefined;

async function setEnterBreaksLine(value: boolean): Promise<void> {
  if (value === enterBreaksLine) return;
  enterBreaksLine = value;
  await vscode.commands.executeCommand("setContext", "parsewright.enterBreaksLine", value);
}

/** After a key the list in view is an older one, and at the `-` and `o` of `read-o` VS Code asks for no other. */
export function watchTyping(): vscode.Disposable {
  return vscode.workspace.onDidChangeTextDocument(({ document, contentChanges: [change] }) => {
    if (change === undefined || document !== vscode.window.activeTextEditor?.document) return;
    if (!isStillUnfinished(document, change)) unfinished = undefined;
    void setEnterBreaksLine(unfinished === undefined);
  });
}

function isStillUnfinished(document: vscode.TextDocument, change: vscode.TextDocumentContentChangeEvent): boolean {
  if (unfinished === undefined) return false;
  const cursor = document.positionAt(change.rangeOffset + change.text.length);
  if (!cursor.isAfter(unfinished.start)) return false;
  const typed = document.getText(new vscode.Range(unfinished.start, cursor)).toLowerCase();
  return !unfinished.endings.includes(typed) && unfinished.endings.some((ending) => ending.startsWith(typed));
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
    const range = items.find((item) => item.preselect)?.range;
    const endings = items.map((item) => (item.filterText ?? String(item.label)).toLowerCase());
    unfinished = range instanceof vscode.Range ? { start: range.start, endings } : undefined;
    await setEnterBreaksLine(mayBeUnasked && unfinished === undefined);
  }
  return answer;
};
