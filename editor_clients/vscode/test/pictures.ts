import { afterEach, type TestContext } from "node:test";
import type { Workbench } from "./workbench";

/** Keeps a picture of the window after each test, to look at when one fails. */
export function photograph(window: () => Workbench): void {
  afterEach(async (test) => {
    const name = (test as TestContext).name.replace(/\W+/g, "-");
    await window().page.screenshot({ path: `build/pictures/${name}.png` });
  });
}
