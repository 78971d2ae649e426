// Finds the server's program. It does not import `vscode`, so that tests can give it any machine.
import * as fs from "node:fs";
import * as path from "node:path";

export interface Surroundings {
  /** The value of `parsewright.serverPath`. */
  setting: string;
  workspaceFolders: string[];
  trusted: boolean;
  searchPath: string;
  home: string;
  windows: boolean;
  /** Where a program really is, past symbolic links; undefined if there is none. */
  realProgram(file: string): string | undefined;
}

const VIRTUAL_ENVIRONMENTS = [".venv", "venv", "env"];
/** `python3` may be an older one than the system also has. */
const PYTHONS = ["python3", "python", "py", "python3.14", "python3.13", "python3.12", "python3.11"];

export function locateServer(surroundings: Surroundings): string | undefined {
  return candidates(surroundings).find((file) => isUsable(file, surroundings));
}

/** Never one from the workspace, trusted or not: all windows will run what it installs. */
export function locatePythons(surroundings: Surroundings): string[] {
  const wary = { ...surroundings, trusted: false };
  return PYTHONS.flatMap((setting) => candidates({ ...wary, setting })).filter((file) => isUsable(file, wary));
}

/** A value for PATH with nothing from the workspace. */
export function foreignSearchPath(surroundings: Surroundings): string {
  return usableSearchPath({ ...surroundings, trusted: false }).join(pathsOf(surroundings).delimiter);
}

function isUsable(file: string, surroundings: Surroundings): boolean {
  const real = surroundings.realProgram(file);
  return real !== undefined && mayRun(file, surroundings) && mayRun(real, surroundings);
}

/** The entries of PATH from which programs may be run. A relative one would depend on the working directory. */
function usableSearchPath(surroundings: Surroundings): string[] {
  const paths = pathsOf(surroundings);
  return surroundings.searchPath
    .split(paths.delimiter)
    .map((entry) => entry.replace(/^"(.*)"$/, "$1"))
    .filter((entry) => paths.isAbsolute(entry) && mayRun(entry, surroundings));
}

export function realProgram(file: string): string | undefined {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile() ? fs.realpathSync(file) : undefined;
  } catch {
    return undefined;
  }
}

function candidates(surroundings: Surroundings): string[] {
  const { setting, workspaceFolders, windows } = surroundings;
  const paths = pathsOf(surroundings);
  const withSuffix = (name: string) => (windows && !/\.exe$/i.test(name) ? `${name}.exe` : name);
  const onPath = (name: string) => usableSearchPath(surroundings).map((folder) => paths.join(folder, name));

  if (setting === "") {
    const name = withSuffix("parsewright");
    const inWorkspace = workspaceFolders.flatMap((folder) =>
      VIRTUAL_ENVIRONMENTS.map((environment) => paths.join(folder, environment, windows ? "Scripts" : "bin", name)),
    );
    return [...inWorkspace, ...onPath(name)];
  }
  // No falling back from a wrong setting: that would quietly run another server than the one asked for.
  const named = withSuffix(setting)
    .replace(/^~(?=[/\\])/, () => surroundings.home)
    .replace(/^\$\{workspaceFolder\}/, ".");
  if (paths.isAbsolute(named)) return [named];
  if (paths.basename(named) === named) return onPath(named);
  return surroundings.trusted ? workspaceFolders.map((folder) => paths.join(folder, named)) : [];
}

function mayRun(file: string, surroundings: Surroundings): boolean {
  const paths = pathsOf(surroundings);
  const isOutside = (folder: string) => {
    const way = paths.relative(folder, file);
    return way.split(paths.sep)[0] === ".." || paths.isAbsolute(way);
  };
  return surroundings.trusted || surroundings.workspaceFolders.every(isOutside);
}

function pathsOf(surroundings: Surroundings): path.PlatformPath {
  return surroundings.windows ? path.win32 : path.posix;
}
