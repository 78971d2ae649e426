// The server's flat list of nodes as the items of a tree view.
import * as vscode from "vscode";
import type { SyntaxNode } from "./protocol";

export const SELECT_COMMAND = "parsewright.selectNode";

/** A larger tree is unfolded only along the way to the cursor. */
const MOST_NODES_UNFOLDED = 150;

const ICONS: Record<SyntaxNode["kind"], vscode.ThemeIcon> = {
  rule: new vscode.ThemeIcon("symbol-class"),
  token: new vscode.ThemeIcon("symbol-string"),
  comment: new vscode.ThemeIcon("comment"),
  missing: new vscode.ThemeIcon("error", new vscode.ThemeColor("list.errorForeground")),
  skipped: new vscode.ThemeIcon("warning", new vscode.ThemeColor("list.warningForeground")),
  elided: new vscode.ThemeIcon("ellipsis"),
};

export class NodeItem extends vscode.TreeItem {
  readonly children: NodeItem[] = [];
  readonly range: vscode.Range;

  constructor(
    readonly node: SyntaxNode,
    readonly parent: NodeItem | undefined,
  ) {
    super(node.name);
    const { start, end } = node.range;
    this.range = new vscode.Range(start.line, start.character, end.line, end.character);
    this.description = describe(node);
    this.tooltip = `${node.name} (${node.kind}), ${place(this.range.start)} to ${place(this.range.end)}`;
    this.iconPath = ICONS[node.kind];
    this.command = { command: SELECT_COMMAND, title: "Select in the Editor", arguments: [this] };
  }
}

/** One item for each node, in the same order. */
export function itemsOf(nodes: SyntaxNode[]): NodeItem[] {
  const { Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
  const ancestors: NodeItem[] = [];
  return nodes.map((node) => {
    ancestors.length = node.depth;
    const parent = ancestors.at(-1);
    const item = new NodeItem(node, parent);
    if (parent) {
      parent.children.push(item);
      parent.collapsibleState = nodes.length <= MOST_NODES_UNFOLDED ? Expanded : Collapsed;
    }
    ancestors.push(item);
    return item;
  });
}

function describe({ kind, name, range, text }: SyntaxNode): string {
  if (kind === "rule") return `line ${range.start.line + 1}`;
  if (kind === "missing") return "missing";
  if (kind === "elided") return "click to show";
  const spelling = (text ?? "").replace(/\r?\n/g, "↵");
  if (kind === "skipped") return `${spelling} (skipped)`;
  // A keyword or sign is named by its spelling already.
  return name.replace(/^(["'`])(.+)\1$/, "$2") === spelling ? "" : spelling;
}

function place(position: vscode.Position): string {
  return `${position.line + 1}:${position.character + 1}`;
}
