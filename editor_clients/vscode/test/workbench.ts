// What a user does and sees in one window of VS Code.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import type { Locator, Page } from "playwright-core";

const PATIENCE_MS = 30_000;
// A script that types faster than a person outruns the list of suggestions.
const KEY_MS = 150;
const BEFORE_ENTER_MS = 400;
const LOOK_MS = 1500;

export function writeFiles(folder: string, files: Record<string, string>): void {
  for (const [name, text] of Object.entries(files)) {
    const file = path.join(folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  }
}

/** Repeats a check until it passes; after too long, fails as the check last did. */
export async function eventually(check: () => Promise<unknown> | void): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      await check();
      return;
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await pause(100);
    }
  }
}

/** Waits until the text of all that a locator finds, one to a line, matches. */
export function expectText(locator: Locator, expected: RegExp): Promise<void> {
  return eventually(async () => {
    const texts = await locator.filter({ visible: true }).allInnerTexts();
    assert.match(texts.join("\n").replaceAll("\u00a0", " "), expected);
  });
}

export function expectCount(locator: Locator, expected: number): Promise<void> {
  return eventually(async () => assert.equal(await locator.count(), expected, `the count of ${locator}`));
}

export class Workbench {
  readonly editor: Locator;
  readonly lines: Locator;
  readonly errors: Locator;
  readonly problems: Locator;
  readonly suggestions: Locator;
  readonly hover: Locator;
  readonly status: Locator;
  readonly mode: Locator;
  readonly cursorPlace: Locator;
  readonly notifications: Locator;
  readonly tree: Locator;
  readonly treeButton: Locator;

  constructor(
    readonly page: Page,
    readonly folder: string,
  ) {
    page.setDefaultTimeout(PATIENCE_MS);
    this.editor = page.locator(".editor-group-container.active .editor-instance .monaco-editor").first();
    this.lines = this.editor.locator(".view-line");
    this.errors = this.editor.locator(".squiggly-error");
    this.problems = this.editor.locator(".squiggly-error, .squiggly-warning");
    this.suggestions = page.locator(".suggest-widget.visible .monaco-list-row");
    this.hover = page.locator(".monaco-resizable-hover .monaco-hover");
    this.status = page.locator('[id="parsewright.parsewright.status"]');
    this.mode = page.locator('[id="status.editor.mode"], [id="parsewright.parsewright.mode"]');
    this.cursorPlace = page.locator('[id="status.editor.selection"]');
    this.notifications = page.locator(".notifications-toasts");
    this.tree = page.locator(".part.sidebar .customview-tree");
    this.treeButton = page.locator(".part.activitybar").getByRole("tab", { name: "Syntax Tree" });
  }

  write(files: Record<string, string>): void {
    writeFiles(this.folder, files);
  }

  async open(name: string): Promise<void> {
    const explorer = this.page.locator(".explorer-folders-view");
    if (!(await explorer.isVisible())) await this.run("View: Show Explorer");
    await explorer.getByText(name, { exact: true }).dblclick();
    await this.expectActiveFile(name);
  }

  async expectActiveFile(name: string): Promise<void> {
    await eventually(async () => {
      const uri = (await this.editor.getAttribute("data-uri")) ?? "";
      assert.equal(decodeURIComponent(uri).split(/[/:]/).at(-1), name);
    });
    await this.lines.first().waitFor();
  }

  async run(command: string): Promise<void> {
    // An extension's commands are not listed until it has loaded, and an open list is not brought up to date.
    await eventually(async () => {
      await this.press("Escape", "F1");
      await this.quickInput(`>${command}`, command);
    });
  }

  async goTo(line: number, column: number): Promise<void> {
    await this.press("F1");
    await this.quickInput(`:${line}:${column}`, `line ${line}`);
    await expectText(this.cursorPlace, new RegExp(`Ln ${line}, Col ${column}$`));
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async type(text: string): Promise<void> {
    await this.page.keyboard.type(text);
  }

  /** Key by key, at a person's speed. */
  async typeSlowly(text: string): Promise<void> {
    for (const key of text) {
      await pause(key === "\n" ? BEFORE_ENTER_MS : KEY_MS);
      await this.page.keyboard.type(key);
    }
  }

  /** At the list of suggestions, which the last letter may still be changing. */
  look(): Promise<void> {
    return pause(LOOK_MS);
  }

  async pressAfterLooking(key: string): Promise<void> {
    await this.look();
    await this.press(key);
  }

  /** Saves the open file, which has this name and unsaved changes, and reads it. */
  async savedText(name: string): Promise<string> {
    const read = () => fs.readFileSync(path.join(this.folder, name), "utf8");
    const before = read();
    await this.press("Control+s");
    await eventually(() => assert.ok(![before, ""].includes(read())));
    return read();
  }

  /** The numbers of the lines in view that have an error's underline. */
  linesWithErrors(): Promise<number[]> {
    return this.editor.evaluate((editor) => {
      const rows = [...editor.querySelectorAll(".line-numbers")];
      const rowOf = (mark: Element) => {
        const { top, height } = mark.getBoundingClientRect();
        return rows.find((row) => Math.abs(row.getBoundingClientRect().top - top) < height / 2);
      };
      return [...editor.querySelectorAll(".squiggly-error")].map((mark) => Number(rowOf(mark)?.textContent));
    });
  }

  /** Shows the hover of the first problem until it matches: an example arrives after its conflict. */
  async expectProblem(expected: RegExp): Promise<void> {
    await eventually(async () => {
      await this.page.mouse.move(0, 0);
      await this.problems.first().click({ force: true, position: { x: 2, y: 8 }, timeout: 2000 });
      await this.press("Control+k", "Control+i");
      assert.match(await this.hover.innerText({ timeout: 2000 }), expected);
    });
  }

  async applyQuickFix(title: string): Promise<void> {
    const choice = this.page.locator(".action-widget .monaco-list-row.action", { hasText: title }).first();
    await eventually(async () => {
      await this.press("Escape", "Control+.");
      await choice.waitFor({ timeout: 5000 });
    });
    // The menu ignores the mouse until it has moved.
    await choice.hover({ force: true });
    await choice.click();
  }

  async colourOf(word: string): Promise<string> {
    const span = this.lines.locator("span > span", { hasText: word }).first();
    return span.evaluate((element) => getComputedStyle(element).color);
  }

  async quickInput(text: string, choice: string): Promise<void> {
    const widget = this.page.locator(".quick-input-widget");
    await widget.locator(".quick-input-box input").fill(text, { timeout: 5000 });
    await widget.locator(".monaco-list-row", { hasText: choice }).first().click({ timeout: 5000 });
  }
}
