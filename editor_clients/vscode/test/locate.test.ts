import assert from "node:assert/strict";
import { it } from "node:test";
import { locatePythons, locateServer, type Surroundings } from "../src/locate";

const IN_VENV = "/project/.venv/bin/parsewright";
const ON_PATH = "/usr/bin/parsewright";

function machine(programs: string[], changes: Partial<Surroundings>): Surroundings {
  return {
    setting: "",
    workspaceFolders: ["/project"],
    trusted: true,
    searchPath: "/bin:/usr/bin",
    home: "/home/me",
    windows: false,
    realProgram: (file) => (programs.includes(file) ? file : undefined),
    ...changes,
  };
}

function locate(programs: string[], changes: Partial<Surroundings> = {}): string | undefined {
  return locateServer(machine(programs, changes));
}

it("prefers the setting, then the workspace's environment, then PATH", () => {
  assert.equal(locate([ON_PATH, IN_VENV, "/opt/pw"], { setting: "/opt/pw" }), "/opt/pw");
  assert.equal(locate([ON_PATH, IN_VENV]), IN_VENV);
  assert.equal(locate([ON_PATH]), ON_PATH);
  assert.equal(locate([]), undefined);
});

it("reads the setting as a path from home or the workspace, or as a name on PATH", () => {
  assert.equal(locate(["/home/me/pw"], { setting: "~/pw" }), "/home/me/pw");
  assert.equal(locate([IN_VENV], { setting: ".venv/bin/parsewright" }), IN_VENV);
  assert.equal(locate([IN_VENV], { setting: "${workspaceFolder}/.venv/bin/parsewright" }), IN_VENV);
  assert.equal(locate([IN_VENV, ON_PATH], { setting: "parsewright" }), ON_PATH);
});

it("does not fall back from a wrong setting", () => {
  assert.equal(locate([ON_PATH], { setting: "/opt/pw" }), undefined);
});

it("knows the layouts of Windows", () => {
  const windows = { windows: true, workspaceFolders: ["c:\\project"], searchPath: 'C:\\Project\\bin;"D:\\My Python"' };
  const inVenv = "c:\\project\\.venv\\Scripts\\parsewright.exe";
  const onPath = "D:\\My Python\\parsewright.exe";
  assert.equal(locate([inVenv, onPath], windows), inVenv);
  assert.equal(locate([inVenv, "C:\\Project\\bin\\parsewright.exe", onPath], { ...windows, trusted: false }), onPath);
  assert.equal(locate([onPath], { ...windows, setting: "D:\\My Python\\parsewright" }), onPath);
});

it("finds nothing that an untrusted workspace supplies", () => {
  const trusted = false;
  assert.equal(locate([IN_VENV, ON_PATH], { trusted }), ON_PATH);
  assert.equal(locate([IN_VENV], { trusted, searchPath: "/project/.venv/bin" }), undefined);
  assert.equal(locate([IN_VENV], { trusted, setting: IN_VENV }), undefined);
  assert.equal(locate(["/tools/pw"], { trusted, setting: "../tools/pw" }), undefined);
  assert.equal(locate(["parsewright", "../parsewright"], { trusted, searchPath: ":.:.." }), undefined);
  assert.equal(locate([], { trusted, realProgram: (file) => (file === ON_PATH ? IN_VENV : undefined) }), undefined);
  assert.equal(locate(["/project2/parsewright"], { trusted, searchPath: "/project2" }), "/project2/parsewright");
});

it("takes no Python from the workspace, though that is trusted", () => {
  const programs = ["/project/.venv/bin/python3", "python3", "/usr/bin/python3.12", "/bin/python"];
  const found = locatePythons(machine(programs, { searchPath: "/project/.venv/bin:.:/usr/bin:/bin" }));
  assert.deepEqual(found, ["/bin/python", "/usr/bin/python3.12"]);
});
