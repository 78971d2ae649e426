// A grammar's report in a webview. The page itself keeps the reader's place when it is replaced.
import * as path from "node:path";
import * as vscode from "vscode";
import { type Report, reportRequest } from "./protocol";
import { Refresher } from "./refresher";
import type { Server } from "./server";

const COMMAND = "parsewright.showReport";

export class ReportView implements vscode.Disposable {
  /** By the URI of their grammar. */
  private readonly panels = new Map<string, Panel>();
  private readonly resources: vscode.Disposable;

  constructor(private readonly server: Server) {
    this.resources = vscode.Disposable.from(
      vscode.commands.registerCommand(COMMAND, (file: unknown) => this.show(file)),
      server.onDidAnalyse((grammar) => this.panels.get(grammar)?.outdate()),
    );
  }

  dispose(): void {
    this.resources.dispose();
    for (const panel of this.panels.values()) panel.view.dispose();
  }

  private async show(chosen: unknown): Promise<void> {
    const file = (chosen instanceof vscode.Uri ? chosen : vscode.window.activeTextEditor?.document.uri)?.toString();
    const progress = { location: vscode.ProgressLocation.Window, title: "Making the grammar report" };
    const report = file && (await vscode.window.withProgress(progress, () => reportOn(this.server, [file])));
    if (!report) {
      void vscode.window.showWarningMessage("Parsewright has no report for this file. Its log may say why.");
      return;
    }
    let panel = this.panels.get(report.uri);
    if (panel === undefined) {
      panel = new Panel(this.server, report.uri);
      this.panels.set(report.uri, panel);
      panel.view.onDidDispose(() => this.panels.delete(report.uri));
    } else {
      panel.view.reveal(undefined, true);
    }
    panel.files.add(file);
    panel.display(report);
  }
}

class Panel {
  readonly view: vscode.WebviewPanel;
  /** The server answers only about open files, and any of these may have been closed. */
  readonly files: Set<string>;
  private readonly refresher = new Refresher(() => this.refresh());
  private isOutdated = false;
  private isClosed = false;

  constructor(
    private readonly server: Server,
    private readonly grammar: string,
  ) {
    this.files = new Set([grammar]);
    this.view = vscode.window.createWebviewPanel(
      "parsewright.report",
      `Report: ${path.posix.basename(vscode.Uri.parse(grammar).path)}`,
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, enableForms: false, enableFindWidget: true, localResourceRoots: [] },
    );
    this.view.onDidChangeViewState(this.refresher.schedule);
    this.view.onDidDispose(() => {
      this.isClosed = true;
      this.refresher.dispose();
    });
  }

  outdate(): void {
    this.isOutdated = true;
    this.refresher.schedule();
  }

  display({ html, uri }: Report): void {
    if (!this.isClosed && uri === this.grammar && html !== this.view.webview.html) this.view.webview.html = html;
  }

  /** A hidden report waits until it is shown, as a large one takes seconds to make. */
  private async refresh(): Promise<void> {
    if (this.isClosed || !this.isOutdated || !this.view.visible) return;
    this.isOutdated = false;
    const report = await reportOn(this.server, [...this.files]);
    if (report) this.display(report);
  }
}

/** Asks about the first of the files that is open. An edit meanwhile gives null, and then another analysis. */
async function reportOn(server: Server, files: string[]): Promise<Report | null> {
  const open = new Set(vscode.workspace.textDocuments.map((document) => document.uri.toString()));
  const uri = files.map((file) => vscode.Uri.parse(file).toString()).find((file) => open.has(file));
  return uri === undefined ? null : server.ask(reportRequest, { textDocument: { uri } });
}
