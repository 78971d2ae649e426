// Keeps attached exactly those open documents that the server claims and the user wants.
import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import { isEditable } from "./demand";
import { type Attachment, attachmentRequest, attachmentsChangedNotification, type Role } from "./protocol";
import { registerDocument } from "./registration";
import { OPT_INS, wantsBundled } from "./settings";
import { switchMode } from "./spareModes";

export class Attachments implements vscode.Disposable {
  private readonly attached = new Map<vscode.TextDocument, Attachment & { registration: vscode.Disposable }>();
  private readonly latestQuestions = new Map<vscode.TextDocument, Promise<Attachment>>();
  private readonly listeners: vscode.Disposable;

  constructor(
    private readonly client: LanguageClient,
    private readonly onChange: () => void,
  ) {
    this.listeners = vscode.Disposable.from(
      client.onNotification(attachmentsChangedNotification, () => this.reviewAll()),
      vscode.workspace.onDidOpenTextDocument((document) => this.review(document)),
      vscode.workspace.onDidCloseTextDocument((document) => this.detach(document)),
      vscode.workspace.onDidChangeConfiguration((change) => {
        if ([...OPT_INS.values()].some((setting) => change.affectsConfiguration(setting))) this.reviewAll();
      }),
    );
    this.reviewAll();
  }

  roleOf(document: vscode.TextDocument): Role | undefined {
    return this.attached.get(document)?.role ?? undefined;
  }

  languageOf(document: vscode.TextDocument): string | undefined {
    return this.attached.get(document)?.language ?? undefined;
  }

  /** The client drops the registrations itself when it stops. */
  dispose(): void {
    this.listeners.dispose();
    this.latestQuestions.clear();
  }

  private reviewAll(): void {
    for (const document of vscode.workspace.textDocuments) void this.review(document);
  }

  private async review(document: vscode.TextDocument): Promise<void> {
    if (!isEditable(document)) return;
    const question = this.client.sendRequest(attachmentRequest, {
      textDocument: this.client.code2ProtocolConverter.asTextDocumentIdentifier(document),
      languageId: document.languageId,
    });
    this.latestQuestions.set(document, question);
    const answer = await question.catch((error: unknown) => {
      this.client.error(`Could not ask the server about ${document.fileName}`, error);
    });
    if (!answer || this.latestQuestions.get(document) !== question) return;

    const { role, language, bundled } = answer;
    const isWanted = role !== null && !(bundled && language !== null && !wantsBundled(language, document));
    // In its new mode, the document comes back here.
    if (switchMode(document, isWanted ? language : null)) return;
    if (!isWanted) {
      this.detach(document);
    } else {
      const registration = this.attached.get(document)?.registration ?? registerDocument(this.client, document);
      this.attached.set(document, { ...answer, registration });
      this.onChange();
    }
  }

  private detach(document: vscode.TextDocument): void {
    this.latestQuestions.delete(document);
    this.attached.get(document)?.registration.dispose();
    if (this.attached.delete(document)) this.onChange();
  }
}
