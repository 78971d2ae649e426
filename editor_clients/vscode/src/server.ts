// The life of the server's process.
import * as vscode from "vscode";
import type { RequestParam, RequestType } from "vscode-languageclient/node";
import { Attachments } from "./attachments";
import { Client } from "./client";
import { offerRemedies, serverExecutable, whyServerIsMissing } from "./launch";
import type { OwnServer } from "./ownServer";
import { analysedNotification, type Role } from "./protocol";
import { serverPath } from "./settings";
import { type CasesChange, casesChangedNotification } from "./testingProtocol";

/** A second crash this soon is likely to have the same cause, so the server is left stopped. */
const REPEATED_CRASH_MS = 60_000;

export type ServerState =
  | { kind: "idle" | "starting" | "running" }
  | { kind: "unavailable"; summary: string; reason: string; mayInstall: boolean };

export class Server {
  state: ServerState = { kind: "idle" };
  readonly log = vscode.window.createOutputChannel("Parsewright", { log: true });

  private readonly changes = new vscode.EventEmitter<void>();
  /** The state, a document's role or a grammar's analysis has changed. */
  readonly onDidChange = this.changes.event;

  private readonly analyses = new vscode.EventEmitter<string>();
  /** With the URI of the grammar, as the server writes it. */
  readonly onDidAnalyse = this.analyses.event;

  private readonly caseChanges = new vscode.EventEmitter<CasesChange>();
  readonly onDidChangeCases = this.caseChanges.event;

  private client: Client | undefined;
  private attachments: Attachments | undefined;
  /** 0 unless this server replaces one that crashed. */
  private lastCrashTime = 0;
  /** A start waits for the stop before it, so that there are never two processes. */
  private lastTransition = Promise.resolve();

  constructor(private readonly own: OwnServer) {}

  restart(afterCrash = false): Promise<void> {
    this.lastCrashTime = afterCrash ? Date.now() : 0;
    this.enter({ kind: "starting" });
    return this.enqueue(async () => {
      await this.stopClient();
      this.startClient();
    });
  }

  stop(): Promise<void> {
    return this.enqueue(() => this.stopClient());
  }

  roleOf(document: vscode.TextDocument): Role | undefined {
    return this.attachments?.roleOf(document);
  }

  languageOf(document: vscode.TextDocument): string | undefined {
    return this.attachments?.languageOf(document);
  }

  /** Null if the server is not there to answer, or fails to. */
  async ask<Params, Result>(
    request: RequestType<Params, Result, void>,
    params: NoInfer<RequestParam<Params>>,
  ): Promise<Result | null> {
    if (!this.client?.isRunning()) return null;
    try {
      return await this.client.sendRequest(request, params);
    } catch (error) {
      this.log.warn(`${request.method} failed: ${String(error)}`);
      return null;
    }
  }

  /** For a user who waits for the answer. The error's message is a sentence for them. */
  async demand<Params, Result>(
    request: RequestType<Params, Result, void>,
    params: NoInfer<RequestParam<Params>>,
    stop?: vscode.CancellationToken,
  ): Promise<Result> {
    if (!this.client?.isRunning()) throw new Error("The Parsewright server is not running.");
    return this.client.sendRequest(request, params, stop);
  }

  private enqueue(transition: () => Promise<void>): Promise<void> {
    this.lastTransition = this.lastTransition.then(transition).catch((error: unknown) => this.log.error(String(error)));
    return this.lastTransition;
  }

  /** Does not wait for the server, so that one that hangs can be restarted. */
  private startClient(): void {
    const executable = serverExecutable(this.own);
    if (executable === undefined) return this.giveUp("not found", whyServerIsMissing(), serverPath() === "");
    this.log.info(`Starting ${executable.command}`);
    const onExit = () => {
      if (this.client === client) this.recoverFromExit(executable.command);
    };
    const client = (this.client = new Client(executable, this.log, onExit));
    client.onNotification(analysedNotification, ({ uri }) => {
      this.changes.fire();
      this.analyses.fire(uri);
    });
    client.onNotification(casesChangedNotification, (change) => {
      this.changes.fire();
      this.caseChanges.fire(change);
    });
    client.start().then(() => {
      if (this.client !== client) return;
      this.attachments = new Attachments(client, () => this.changes.fire());
      this.enter({ kind: "running" });
    }, onExit);
  }

  private recoverFromExit(command: string): void {
    const wasRunning = this.state.kind === "running";
    const hadCrashed = this.lastCrashTime > 0;
    void this.stopClient();
    if (wasRunning && Date.now() - this.lastCrashTime > REPEATED_CRASH_MS) {
      void this.restart(true);
    } else {
      const summary = wasRunning || hadCrashed ? "keeps crashing" : "did not start";
      // Our own environment breaks when its Python is upgraded or removed.
      const mayInstall = command === this.own.program();
      this.giveUp(summary, `The Parsewright server at ${command} ${summary}. Its log may say why.`, mayInstall);
    }
  }

  private async stopClient(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    this.attachments?.dispose();
    this.attachments = undefined;
    await client?.dispose().catch((error: unknown) => this.log.warn(`The server did not stop well: ${String(error)}`));
  }

  private giveUp(summary: string, reason: string, mayInstall: boolean): void {
    this.log.error(reason);
    this.enter({ kind: "unavailable", summary, reason, mayInstall });
    void offerRemedies(reason, mayInstall);
  }

  private enter(state: ServerState): void {
    this.state = state;
    this.changes.fire();
  }
}
