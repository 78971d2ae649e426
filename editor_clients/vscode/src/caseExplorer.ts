// Lists the cases of `.cases` files in the Test Explorer, with results that follow the unsaved grammar.
import * as vscode from "vscode";
import type { Range } from "vscode-languageclient/node";
import { Refresher } from "./refresher";
import type { Server } from "./server";
import { type CaseResult, casesRequest } from "./testingProtocol";

const FILES = "**/*.cases";
const FOREIGN_FOLDERS = "**/{node_modules,.*}/**";

interface CaseFile {
  item: vscode.TestItem;
  uri: vscode.Uri;
  results: [vscode.TestItem, CaseResult][];
}

export class CaseExplorer implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("parsewright", "Parsewright");
  private readonly files = new Map<string, CaseFile>();
  private readonly outdated = new Set<CaseFile>();
  private readonly refresher = new Refresher(() => this.refresh());
  private readonly resources: vscode.Disposable;
  /** What was last reported, without places, which change with every key. */
  private verdicts = "[]";

  constructor(private readonly server: Server) {
    const { controller } = this;
    controller.resolveHandler = controller.refreshHandler = () => this.findFiles();
    controller.createRunProfile("Run", vscode.TestRunProfileKind.Run, (asked, stop) => this.run(asked, stop), true);
    const watcher = vscode.workspace.createFileSystemWatcher(FILES);
    let state = server.state.kind;
    this.resources = vscode.Disposable.from(
      controller,
      watcher,
      this.refresher,
      watcher.onDidCreate(() => this.findFiles()),
      watcher.onDidChange((uri) => this.outdate((file) => file.item.id === uri.toString())),
      watcher.onDidDelete((uri) => this.remove(uri.toString())),
      vscode.workspace.onDidOpenTextDocument((document) => this.addOpen(document)),
      server.onDidChangeCases(({ files }) => this.outdate((file) => files === "all" || isOpen(file))),
      server.onDidChange(() => {
        if (state !== (state = server.state.kind)) this.outdate(() => true);
      }),
    );
    for (const document of vscode.workspace.textDocuments) this.addOpen(document);
  }

  dispose(): void {
    this.resources.dispose();
  }

  private async findFiles(): Promise<void> {
    for (const uri of await vscode.workspace.findFiles(FILES, FOREIGN_FOLDERS)) this.add(uri);
    if (this.files.size > 0 && this.server.state.kind === "idle") await this.server.restart();
  }

  private addOpen({ uri }: vscode.TextDocument): void {
    if (uri.scheme === "file" && uri.path.toLowerCase().endsWith(".cases")) this.add(uri);
  }

  private add(uri: vscode.Uri): void {
    if (this.files.has(uri.toString())) return;
    const item = this.controller.createTestItem(uri.toString(), vscode.workspace.asRelativePath(uri), uri);
    this.controller.items.add(item);
    this.files.set(item.id, { item, uri, results: [] });
    this.outdate((file) => file.item === item);
  }

  private remove(id: string): void {
    this.controller.items.delete(id);
    this.files.delete(id);
  }

  private outdate(isOutdated: (file: CaseFile) => boolean): void {
    for (const file of this.files.values()) if (isOutdated(file)) this.outdated.add(file);
    this.refresher.schedule();
  }

  /** The open files come first, as the others may be many. */
  private async refresh(): Promise<void> {
    if (this.server.state.kind !== "running") return;
    const files = [...this.outdated];
    this.outdated.clear();
    for (const group of [files.filter(isOpen), files.filter((file) => !isOpen(file))]) {
      for (const file of group) await this.renew(file).catch((error: unknown) => (file.item.error = String(error)));
      this.reportAll();
    }
  }

  /** As one run, whose totals the explorer shows. Only new verdicts make one, or each key would add to the list. */
  private reportAll(): void {
    const results = [...this.files.values()].flatMap((file) => file.results);
    const verdicts = JSON.stringify(results.map(([item, each]) => [item.id, each.status, each.problem?.message]));
    if (verdicts === this.verdicts) return;
    this.verdicts = verdicts;
    const run = this.controller.createTestRun(new vscode.TestRunRequest(), "Cases, as you type", false);
    for (const [item, result] of results) report(run, item, result);
    run.end();
  }

  private async run(request: vscode.TestRunRequest, stop: vscode.CancellationToken): Promise<void> {
    const run = this.controller.createTestRun(request);
    const among = (items: readonly vscode.TestItem[] | undefined, item: vscode.TestItem) =>
      items?.some(({ id }) => id === item.id || id === item.parent?.id);
    try {
      for (const file of [...this.files.values()]) {
        const isAsked = request.include?.some((item) => (item.parent ?? item).id === file.item.id) ?? true;
        if (!isAsked || among(request.exclude, file.item) || stop.isCancellationRequested) continue;
        try {
          await this.renew(file);
          for (const [item, result] of file.results) {
            const isWanted = (among(request.include, item) ?? true) && !among(request.exclude, item);
            if (isWanted) report(run, item, result);
          }
        } catch (error) {
          run.errored(file.item, new vscode.TestMessage((error as Error).message));
        }
      }
    } finally {
      run.end();
    }
  }

  private async renew(file: CaseFile): Promise<void> {
    const answer = await this.server.demand(casesRequest, { textDocument: { uri: file.uri.toString() } });
    if (answer === null) this.remove(file.item.id); // The configuration excludes it.
    const seen = new Map<string, number>();
    file.results = (answer?.cases ?? []).map((result, place): [vscode.TestItem, CaseResult] => {
      seen.set(result.name, (seen.get(result.name) ?? 0) + 1);
      const id = `${file.item.id}#${seen.get(result.name)} ${result.name.replaceAll("\0", "")}`;
      // `$(name)` in a label would be drawn as an icon.
      const label = result.name.replaceAll("$(", "\\$(");
      const item = file.item.children.get(id) ?? this.controller.createTestItem(id, label, file.uri);
      item.range = asRange(result.range);
      item.sortText = String(place).padStart(9, "0");
      return [item, result];
    });
    file.item.children.replace(file.results.map(([item]) => item));
    file.item.error = undefined;
  }
}

function isOpen(file: CaseFile): boolean {
  return vscode.workspace.textDocuments.some(({ uri }) => uri.toString() === file.item.id);
}

function report(run: vscode.TestRun, item: vscode.TestItem, result: CaseResult): void {
  const { status, problem, expected, actual } = result;
  if (problem === null) return status === "passed" ? run.passed(item) : run.skipped(item);
  const message =
    expected === null || actual === null
      ? new vscode.TestMessage(problem.message)
      : vscode.TestMessage.diff(problem.message.split("\n")[0] ?? "", expected, actual);
  if (item.uri) message.location = new vscode.Location(item.uri, asRange(problem.range));
  if (status === "failed") run.failed(item, message);
  else run.errored(item, message);
}

function asRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}
