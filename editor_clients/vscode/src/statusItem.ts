// The status bar item, and the menu behind it.
import * as vscode from "vscode";
import { INSTALL } from "./launch";
import { statusRequest } from "./protocol";
import { Refresher } from "./refresher";
import type { Server } from "./server";

const MENU_COMMAND = "parsewright.showMenu";

interface Appearance {
  text: string;
  tooltip: string;
  warning?: boolean;
}

export function createStatusItem(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Right, 100);
  item.name = "Parsewright";
  item.command = MENU_COMMAND;
  const refresher = new Refresher(async () => {
    const appearance = await currentAppearance(server);
    if (appearance === undefined) return item.hide();
    item.text = appearance.text;
    item.tooltip = appearance.tooltip;
    item.backgroundColor = appearance.warning ? new vscode.ThemeColor("statusBarItem.warningBackground") : undefined;
    item.show();
  });
  return vscode.Disposable.from(
    item,
    refresher,
    server.onDidChange(refresher.schedule),
    vscode.window.onDidChangeActiveTextEditor(refresher.schedule),
    vscode.commands.registerCommand(MENU_COMMAND, () => showMenu(server)),
  );
}

async function currentAppearance(server: Server): Promise<Appearance | undefined> {
  const { state } = server;
  if (state.kind === "starting") return { text: "$(loading~spin) Parsewright", tooltip: "The server is starting." };
  if (state.kind === "unavailable") {
    return { text: `$(warning) Parsewright: ${state.summary}`, tooltip: state.reason, warning: true };
  }
  const document = vscode.window.activeTextEditor?.document;
  if (document === undefined || server.roleOf(document) === undefined) return undefined;
  const status = await server.ask(statusRequest, { textDocument: { uri: document.uri.toString() } });
  return status
    ? { text: `Parsewright: ${status.text}`, tooltip: status.detail }
    : { text: "Parsewright", tooltip: "Parsewright checks this file." };
}

async function showMenu(server: Server): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  const forSources = [
    { label: "$(list-tree) Show Syntax Tree", command: "parsewright.showSyntaxTree", args: [] },
    { label: "$(go-to-file) Go to Grammar Rule", command: "parsewright.goToGrammarRule", args: [] },
  ];
  const report = { label: "$(open-preview) Show Grammar Report", command: "parsewright.showReport", args: [] };
  const install = { ...INSTALL, label: `$(cloud-download) ${INSTALL.title}` };
  const role = document && server.roleOf(document);
  const choices = [
    ...(role === "source" ? forSources : []),
    ...(role && role !== "configuration" && role !== "cases" ? [report] : []),
    ...(server.state.kind === "unavailable" && server.state.mayInstall ? [install] : []),
    { label: "$(debug-restart) Restart Server", command: "parsewright.restart", args: [] },
    { label: "$(output) Show Log", command: "parsewright.showLog", args: [] },
    { label: "$(gear) Settings", command: "workbench.action.openSettings", args: ["@ext:parsewright.parsewright"] },
  ];
  const chosen = await vscode.window.showQuickPick(choices, { title: "Parsewright" });
  if (chosen) await vscode.commands.executeCommand(chosen.command, ...chosen.args);
}
