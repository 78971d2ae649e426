// "What Changed?": what the edits since the last commit did to the language, as a read-only text.
import * as vscode from "vscode";
import type { Server } from "./server";
import { changesRequest } from "./testingProtocol";

const SCHEME = "parsewright-changes";
// A place in the new grammar. Those in the old one start with `HEAD:`.
const PLACE = /^( {2})(?!HEAD:)(\S.*?):(\d+):(\d+)(?=:)/;

export function registerChangesView(server: Server): vscode.Disposable {
  const reports = new Map<string, { text: string; folder: vscode.Uri }>();
  const renewals = new vscode.EventEmitter<vscode.Uri>();

  async function show(): Promise<void> {
    const document = vscode.window.activeTextEditor?.document;
    if (document === undefined) return;
    const params = { textDocument: { uri: document.uri.toString() } };
    const title = "Comparing the grammar with the last commit";
    const progress = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
    try {
      const answer = await vscode.window.withProgress(progress, (_, stop) =>
        server.demand(changesRequest, params, stop).catch((error: unknown) => {
          if (!stop.isCancellationRequested) throw error;
        }),
      );
      if (!answer) return;
      const grammar = vscode.Uri.parse(answer.uri);
      const uri = grammar.with({ scheme: SCHEME, path: `${grammar.path} since HEAD` });
      reports.set(uri.toString(), { text: answer.text, folder: vscode.Uri.joinPath(grammar, "..") });
      renewals.fire(uri);
      await vscode.window.showTextDocument(uri, { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true });
    } catch (error) {
      void vscode.window.showWarningMessage((error as Error).message);
    }
  }

  function linksIn(document: vscode.TextDocument): vscode.DocumentLink[] {
    const report = reports.get(document.uri.toString());
    return (report?.text.split("\n") ?? []).flatMap((row, number) => {
      const [whole, indent = "", name = "", line, column] = PLACE.exec(row) ?? [];
      if (!report || !whole) return [];
      const file = /^(\/|\w:\\)/.test(name) ? vscode.Uri.file(name) : vscode.Uri.joinPath(report.folder, name);
      const range = new vscode.Range(number, indent.length, number, whole.length);
      return [new vscode.DocumentLink(range, file.with({ fragment: `L${line},${column}` }))];
    });
  }

  return vscode.Disposable.from(
    renewals,
    vscode.commands.registerCommand("parsewright.whatChanged", show),
    vscode.languages.registerDocumentLinkProvider({ scheme: SCHEME }, { provideDocumentLinks: linksIn }),
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      onDidChange: renewals.event,
      provideTextDocumentContent: (uri) => reports.get(uri.toString())?.text ?? "Run What Changed? again.",
    }),
  );
}
