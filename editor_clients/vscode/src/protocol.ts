// What the server speaks beyond standard LSP.
import type { Position, Range, TextDocumentIdentifier } from "vscode-languageclient/node";
import { NotificationType, RequestType } from "vscode-languageclient/node";

interface AboutDocument {
  textDocument: TextDocumentIdentifier;
}

export type Role = "grammar" | "lexer" | "configuration" | "source" | "cases";

export interface Attachment {
  role: Role | null;
  language: string | null;
  bundled: boolean;
}

export interface Status {
  text: string;
  detail: string;
}

/** The part that we use of the shape of VS Code's `language-configuration.json`. */
export interface LanguageConfiguration {
  comments: { lineComment?: string; blockComment?: [string, string] };
  brackets: [string, string][];
  autoClosingPairs: { open: string; close: string }[];
}

export interface Report {
  html: string;
  /** Of the grammar. */
  uri: string;
}

export interface SyntaxNode {
  depth: number;
  name: string;
  kind: "rule" | "token" | "comment" | "missing" | "skipped" | "elided";
  range: Range;
  text?: string | null;
}

export interface SyntaxTree {
  version: number;
  /** The index of the innermost node at the position. */
  focus: number;
  /** In preorder. */
  nodes: SyntaxNode[];
}

export const attachmentRequest = new RequestType<AboutDocument & { languageId: string }, Attachment, void>(
  "parsewright/attachment",
);
export const statusRequest = new RequestType<AboutDocument, Status | null, void>("parsewright/status");
export const syntaxTreeRequest = new RequestType<AboutDocument & { position: Position }, SyntaxTree | null, void>(
  "parsewright/syntaxTree",
);
export const languageConfigurationRequest = new RequestType<AboutDocument, LanguageConfiguration | null, void>(
  "parsewright/languageConfiguration",
);
export const reportRequest = new RequestType<AboutDocument, Report | null, void>("parsewright/report");
export const attachmentsChangedNotification = new NotificationType<unknown>("parsewright/attachmentsChanged");
export const analysedNotification = new NotificationType<{ uri: string }>("parsewright/analysed");
