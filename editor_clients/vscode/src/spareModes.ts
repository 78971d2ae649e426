// An extension cannot add a language mode while it runs. So the manifest declares spare ones without names, and each
// language that would be "Plain Text" borrows one.
import * as vscode from "vscode";

const PLAIN_TEXT = "plaintext";
const SPARE_MODES = Array.from({ length: 12 }, (_, index) => `parsewright-${index + 1}`);

const modesByLanguage = new Map<string, string>();
/** If one of these is plain text again, its user has chosen that. */
const switched = new WeakSet<vscode.TextDocument>();

export function hasSpareMode(document: vscode.TextDocument): boolean {
  return SPARE_MODES.includes(document.languageId);
}

/** Whether the mode changes, which VS Code reports as closing the document and opening it again. */
export function switchMode(document: vscode.TextDocument, language: string | null): boolean {
  if (!hasSpareMode(document) && (document.languageId !== PLAIN_TEXT || switched.has(document))) return false;
  const mode = language === null ? PLAIN_TEXT : modeOf(language);
  if (mode === document.languageId) return false;
  if (mode === PLAIN_TEXT) switched.delete(document);
  else switched.add(document);
  // It fails only if the document has just been closed.
  vscode.languages.setTextDocumentLanguage(document, mode).then(undefined, () => undefined);
  return true;
}

/** If there are too few, languages share them: a mode is set up anew for the active editor. */
function modeOf(language: string): string {
  const mode = modesByLanguage.get(language) ?? SPARE_MODES[modesByLanguage.size % SPARE_MODES.length] ?? PLAIN_TEXT;
  modesByLanguage.set(language, mode);
  return mode;
}
