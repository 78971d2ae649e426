// Turns the server's features on for one document. A fixed selector cannot say which files `parsewright.toml` names.
import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import type { DynamicFeature, LanguageClient, ServerCapabilities } from "vscode-languageclient/node";

const PROVIDERS = {
  codeActionProvider: "codeAction",
  codeLensProvider: "codeLens",
  completionProvider: "completion",
  definitionProvider: "definition",
  diagnosticProvider: "diagnostic",
  documentFormattingProvider: "formatting",
  documentHighlightProvider: "documentHighlight",
  documentLinkProvider: "documentLink",
  documentOnTypeFormattingProvider: "onTypeFormatting",
  documentRangeFormattingProvider: "rangeFormatting",
  documentSymbolProvider: "documentSymbol",
  foldingRangeProvider: "foldingRange",
  hoverProvider: "hover",
  inlayHintProvider: "inlayHint",
  referencesProvider: "references",
  renameProvider: "rename",
  selectionRangeProvider: "selectionRange",
  semanticTokensProvider: "semanticTokens",
  typeDefinitionProvider: "typeDefinition",
} satisfies { [capability in keyof ServerCapabilities]?: string };

/** Opens the document on the server. Disposing of the result closes it and removes its diagnostics. */
export function registerDocument(client: LanguageClient, document: vscode.TextDocument): vscode.Disposable {
  const id = randomUUID();
  const documentSelector = [{ scheme: document.uri.scheme, pattern: patternFor(document.uri) }];
  // The library's overloads take only literal method names.
  const getFeature = client.getFeature.bind(client) as (method: string) => DynamicFeature<object>;
  const features = offeredFeatures(client.initializeResult?.capabilities ?? {}).map(([method, options]) => {
    const feature = getFeature(`textDocument/${method}`);
    feature.register({ id, registerOptions: { ...options, documentSelector } });
    return feature;
  });
  return new vscode.Disposable(() => features.reverse().forEach((feature) => feature.unregister(id)));
}

/** Synchronisation comes first, so that the server has the text before any request about it. */
function offeredFeatures(capabilities: ServerCapabilities): [method: string, options: object][] {
  const given = capabilities.textDocumentSync;
  const sync = typeof given === "object" ? given : { change: given };
  const offers: [string, object | boolean | undefined][] = [
    ["didOpen", true],
    ["didChange", { syncKind: sync.change }],
    ["didSave", sync.save],
    ["didClose", true],
  ];
  for (const [capability, method] of Object.entries(PROVIDERS)) {
    offers.push([method, capabilities[capability as keyof typeof PROVIDERS]]);
  }
  return offers.flatMap(([method, offer]) => (offer ? [[method, offer === true ? {} : offer]] : []));
}

/** VS Code's globs have no escape character, so `?` stands in for each special one. */
function patternFor(uri: vscode.Uri): string {
  const file = process.platform === "win32" ? uri.fsPath.replaceAll("\\", "/") : uri.fsPath;
  return file.replace(/[*[\]{}]/g, "?");
}
