import * as vscode from "vscode";
import { CaseExplorer } from "./caseExplorer";
import { registerChangesView } from "./changesView";
import { mayNeedServer, watchDemand } from "./demand";
import { letEnterAccept, watchTyping } from "./enterKey";
import { registerInstallCommand } from "./installCommand";
import { followLanguageMode } from "./languageMode";
import { OwnServer } from "./ownServer";
import { ReportView } from "./reportView";
import { Server } from "./server";
import { SERVER_PATH } from "./settings";
import { watchSharedLanguages } from "./sharedLanguages";
import { createStatusItem } from "./statusItem";
import { SyntaxTreeView, TREE_VIEW } from "./treeView";
import { registerTryRule } from "./tryRule";

const { executeCommand, registerCommand } = vscode.commands;

let activeServer: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const own = new OwnServer(context.asAbsolutePath("build/server"), context.globalStorageUri.fsPath);
  const server = (activeServer = new Server(own));
  const isIdle = () => server.state.kind === "idle";
  const startIfNeeded = async (documents: readonly vscode.TextDocument[]) => {
    if (!isIdle()) return;
    const needs = await Promise.all(documents.map(mayNeedServer));
    if (needs.includes(true) && isIdle()) await server.restart();
  };
  const locateAgain = () => {
    if (!isIdle()) void server.restart();
  };

  context.subscriptions.push(
    createStatusItem(server),
    followLanguageMode(server),
    registerInstallCommand(own, server),
    new SyntaxTreeView(server),
    new ReportView(server),
    new CaseExplorer(server),
    registerTryRule(server),
    registerChangesView(server),
    registerCommand("parsewright.restart", () => server.restart()),
    registerCommand("parsewright.showLog", () => server.log.show()),
    registerCommand("parsewright.showSyntaxTree", () => executeCommand(`${TREE_VIEW}.focus`, { preserveFocus: true })),
    registerCommand("parsewright.goToGrammarRule", () => executeCommand("editor.action.goToTypeDefinition")),
    registerCommand("parsewright.letEnterAccept", letEnterAccept),
    server.onDidChange(() => updateMenus(server)),
    vscode.window.onDidChangeActiveTextEditor(() => updateMenus(server)),
    vscode.workspace.onDidGrantWorkspaceTrust(locateAgain),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration(SERVER_PATH)) locateAgain();
    }),
    watchSharedLanguages(() => (isIdle() ? void startIfNeeded(vscode.workspace.textDocuments) : locateAgain())),
    watchTyping(),
    watchDemand((documents) => void startIfNeeded(documents)),
  );
}

export function deactivate(): Promise<void> | undefined {
  return activeServer?.stop();
}

function updateMenus(server: Server): void {
  const document = vscode.window.activeTextEditor?.document;
  const role = document && server.roleOf(document);
  void executeCommand("setContext", "parsewright.started", server.state.kind !== "idle");
  void executeCommand("setContext", "parsewright.inSourceFile", role === "source");
  void executeCommand("setContext", "parsewright.inGrammarFile", role === "grammar" || role === "lexer");
}
