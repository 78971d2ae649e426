// What goes wrong in installing the packed server. Shell scripts stand in for Python.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { after, it } from "node:test";
import { OwnServer } from "../src/ownServer";
import { writeFiles } from "./workbench";

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "parsewright-own-"));
after(() => fs.rmSync(folder, { recursive: true }));

const python = (probe: string, pip = "true") => `#!/bin/sh
case "$2 $3" in
  "-m venv") mkdir "$4/bin" && cp "$0" "$4/bin/python" ;;
  "-m pip") ${pip} ;;
  *) echo ${probe} ;;
esac
`;
writeFiles(folder, {
  "wheel/server.whl": "first",
  old: python("3 9 True"),
  bare: python("3 12 False"),
  failing: python("3 12 True", "echo 'ERROR: the disk is full' >&2; exit 1"),
  good: python("3 12 True"),
});
const storage = path.join(folder, "storage");
const own = new OwnServer(path.join(folder, "wheel"), storage);

function install(...names: string[]): Promise<void> {
  const pythons = names.map((name) => path.join(folder, name));
  return own.install({ pythons, env: process.env, signal: new AbortController().signal, report() {}, log() {} });
}

it("says what is wrong with Python or pip, and leaves nothing behind", async () => {
  await assert.rejects(install("old"), /3\.11 or later, but .*old is 3\.9/);
  await assert.rejects(install("bare", "old"), /python3-venv/);
  await assert.rejects(install("failing"), /the disk is full/);
  assert.deepEqual([own.program(), fs.readdirSync(storage)], [undefined, []]);
});

it("takes the first Python that will do, and installs anew for another wheel", async () => {
  await install("old", "bare", "good");
  assert.ok(own.program());
  writeFiles(folder, { "wheel/server.whl": "second" });
  assert.equal(own.program(), undefined);
  await install("good");
  assert.ok(own.program());
  assert.equal(fs.readdirSync(storage).length, 1);
});
