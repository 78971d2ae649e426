import type * as vscode from "vscode";
import { CloseAction, ErrorAction, type Executable, LanguageClient } from "vscode-languageclient/node";
import { guardEnter } from "./enterKey";
import { sharedLanguages } from "./sharedLanguages";

/** A client for one run of the server. It has no document selector: `Attachments` registers each document. */
export class Client extends LanguageClient {
  constructor(executable: Executable, log: vscode.LogOutputChannel, onExit: () => void) {
    super("parsewright", "Parsewright", executable, {
      outputChannel: log,
      initializationOptions: { languages: sharedLanguages().map(({ configuration }) => configuration) },
      middleware: {
        provideCompletionItem: guardEnter,
        // A case has its verdict in the margin already.
        provideCodeLenses: (document, stop, next) => (document.languageId === "cases" ? [] : next(document, stop)),
      },
      initializationFailedHandler: () => false,
      errorHandler: {
        error: () => ({ action: ErrorAction.Continue, handled: true }),
        closed: () => {
          // Later, so that the library has finished with this connection.
          setImmediate(onExit);
          return { action: CloseAction.DoNotRestart, handled: true };
        },
      },
    });
  }

  /** Only logs: the library would show one crash as four notifications. */
  override error(message: string, data?: unknown): void {
    super.error(message, data, false);
  }
}
