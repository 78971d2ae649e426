// The server's requests for testing a grammar.
import type { Position, Range, TextDocumentIdentifier } from "vscode-languageclient/node";
import { NotificationType, RequestType } from "vscode-languageclient/node";

interface AboutDocument {
  textDocument: TextDocumentIdentifier;
}

export interface CaseResult {
  name: string;
  range: Range;
  status: "passed" | "failed" | "skipped" | "not run";
  problem: { message: string; range: Range } | null;
  expected: string | null;
  actual: string | null;
}

export interface CasesChange {
  /** `open` if only the results of an open file are new. */
  files: "all" | "open";
}

export const casesRequest = new RequestType<AboutDocument, { cases: CaseResult[] } | null, void>("parsewright/cases");
export const tryRuleRequest = new RequestType<
  AboutDocument & { position: Position },
  { rule: string; uri: string },
  void
>("parsewright/tryRule");
export const changesRequest = new RequestType<AboutDocument, { text: string; uri: string }, void>(
  "parsewright/changes",
);
export const casesChangedNotification = new NotificationType<CasesChange>("parsewright/casesChanged");
