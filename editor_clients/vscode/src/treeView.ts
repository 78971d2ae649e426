// The syntax tree view, which follows the cursor.
import * as path from "node:path";
import * as vscode from "vscode";
import { type SyntaxTree, syntaxTreeRequest } from "./protocol";
import { Refresher } from "./refresher";
import type { Server } from "./server";
import { itemsOf, type NodeItem, SELECT_COMMAND } from "./treeItems";

export const TREE_VIEW = "parsewright.syntaxTree";

export class SyntaxTreeView implements vscode.TreeDataProvider<NodeItem>, vscode.Disposable {
  private readonly changes = new vscode.EventEmitter<void>();
  readonly onDidChangeTreeData = this.changes.event;

  private readonly view = vscode.window.createTreeView(TREE_VIEW, { treeDataProvider: this, showCollapseAll: true });
  private readonly resources: vscode.Disposable;
  private editor: vscode.TextEditor | undefined;
  private items: NodeItem[] = [];
  private shownNodes = "[]";

  constructor(private readonly server: Server) {
    const refresher = new Refresher(() => this.refresh());
    const refreshFor = (document: vscode.TextDocument) => {
      if (document === this.editor?.document) refresher.schedule();
    };
    this.resources = vscode.Disposable.from(
      this.view,
      refresher,
      server.onDidChange(refresher.schedule),
      this.view.onDidChangeVisibility(refresher.schedule),
      vscode.window.onDidChangeActiveTextEditor(refresher.schedule),
      vscode.window.onDidChangeVisibleTextEditors(refresher.schedule),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => refreshFor(textEditor.document)),
      vscode.workspace.onDidChangeTextDocument(({ document }) => refreshFor(document)),
      vscode.commands.registerCommand(SELECT_COMMAND, (item: NodeItem) => this.select(item)),
    );
  }

  getTreeItem(item: NodeItem): NodeItem {
    return item;
  }

  getChildren(item?: NodeItem): NodeItem[] {
    return item?.children ?? this.items.filter((candidate) => candidate.parent === undefined);
  }

  getParent(item: NodeItem): NodeItem | undefined {
    return item.parent;
  }

  dispose(): void {
    this.resources.dispose();
  }

  private async refresh(): Promise<void> {
    if (!this.view.visible) return;
    const editor = (this.editor = this.editorToFollow());
    this.view.title = editor ? path.basename(editor.document.fileName) : "Syntax Tree";
    if (editor === undefined) return this.show(null, "Open a file in a grammar's language to see its syntax tree.");

    const { document, selection } = editor;
    const tree = await this.server.ask(syntaxTreeRequest, {
      textDocument: { uri: document.uri.toString() },
      position: { line: selection.start.line, character: selection.start.character },
    });
    // The edit that made it stale has scheduled another refresh.
    if (tree && tree.version !== document.version) return;
    this.show(tree, "This file has no parser yet. If that lasts, look for errors in its grammar.");

    const focus = tree && this.items[tree.focus];
    const clicked = this.view.selection.find((item) => this.items.includes(item) && item.range.isEqual(selection));
    // Revealing would open a view that was closed in the meantime.
    if (focus && !clicked && this.view.visible) await this.view.reveal(focus);
  }

  /** A source file beside the active editor counts too, so that its tree follows edits to the grammar. */
  private editorToFollow(): vscode.TextEditor | undefined {
    const visible = vscode.window.visibleTextEditors;
    return [vscode.window.activeTextEditor, this.editor, ...visible].find(
      (editor) => editor && visible.includes(editor) && this.server.roleOf(editor.document) === "source",
    );
  }

  private show(tree: SyntaxTree | null, whyNone: string): void {
    this.view.message = tree ? "" : whyNone;
    const nodes = tree?.nodes ?? [];
    const serialised = JSON.stringify(nodes);
    // When only the cursor has moved, what the user folded stays folded.
    if (serialised === this.shownNodes) return;
    this.shownNodes = serialised;
    this.items = itemsOf(nodes);
    this.changes.fire();
  }

  private select({ node, range }: NodeItem): void {
    const { editor } = this;
    if (editor === undefined) return;
    // The server sends what is near the cursor, so going to the nearer end of an elided part shows it.
    const nearerEnd = range.end.isBeforeOrEqual(editor.selection.start) ? range.end : range.start;
    const target = node.kind === "elided" ? new vscode.Range(nearerEnd, nearerEnd) : range;
    editor.selection = new vscode.Selection(target.end, target.start);
    editor.revealRange(target, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
  }
}
