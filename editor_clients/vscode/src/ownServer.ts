// The server that is packed with the extension, in a Python environment of its own. It does not import `vscode`.
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import * as path from "node:path";

const OLDEST_MINOR_VERSION = 11;
const NEEDS_PYTHON = `The Parsewright server needs Python 3.${OLDEST_MINOR_VERSION} or later`;
const PROBE = "import sys, importlib.util as u; print(*sys.version_info[:2], bool(u.find_spec('ensurepip')))";
const PROBE_MS = 20_000;
const PREFIX = "server-";
/** Written last, so that half an installation is never used. It holds the wheel's hash. */
const RECEIPT = "installed";

export interface Installation {
  /** The programs to try, best first. */
  pythons: string[];
  env: NodeJS.ProcessEnv;
  signal: AbortSignal;
  report(step: string): void;
  log(output: string): void;
}

export class OwnServer {
  constructor(
    private readonly wheelFolder: string,
    private readonly storage: string,
  ) {}

  /** Undefined until this very wheel has been installed. */
  program(): string | undefined {
    const installed = this.environments().filter((folder) => receiptIn(folder) !== undefined);
    const folder = installed.find((each) => receiptIn(each) === this.hash());
    return folder && programIn(folder, "parsewright");
  }

  /** Throws an error whose message is for the user. */
  async install(installation: Installation): Promise<void> {
    const wheel = this.wheel();
    if (wheel === undefined) throw new Error("This copy of the extension was packed without the server.");
    await fs.promises.mkdir(this.storage, { recursive: true });
    const python = await this.choosePython(installation);
    // A new folder each time: an environment cannot be moved, and another window may be installing too.
    const folder = await fs.promises.mkdtemp(path.join(this.storage, PREFIX));
    try {
      installation.report("making an environment");
      await this.run(python, ["-m", "venv", folder], installation);
      installation.report("downloading the libraries that it uses");
      const options = ["--no-input", "--disable-pip-version-check", "--prefer-binary"];
      await this.run(programIn(folder, "python"), ["-m", "pip", "install", ...options, wheel], installation);
    } catch (error) {
      await remove(folder);
      throw new Error(`The Parsewright server could not be installed: ${(error as Error).message}`);
    }
    const earlier = this.environments().filter((each) => receiptIn(each) !== undefined);
    await fs.promises.writeFile(path.join(folder, RECEIPT), this.hash());
    await Promise.all(earlier.map(remove));
  }

  private async choosePython(installation: Installation): Promise<string> {
    let lack = `${NEEDS_PYTHON}, and PATH has none outside the workspace. Install Python, and restart VS Code.`;
    let isRecentFound = false;
    for (const python of installation.pythons) {
      const answer = await this.run(python, ["-c", PROBE], installation, PROBE_MS).catch(() => "");
      const [, major, minor, hasPip] = /^(\d+) (\d+) (True|False)$/m.exec(answer) ?? [];
      if (major === "3" && Number(minor) >= OLDEST_MINOR_VERSION) {
        if (hasPip === "True") return python;
        isRecentFound = true;
        lack = `${python} cannot make an environment. On Debian and Ubuntu, install the package python3-venv.`;
      } else if (major !== undefined && !isRecentFound) {
        lack = `${NEEDS_PYTHON}, but ${python} is ${major}.${minor}. Install a newer one, and restart VS Code.`;
      }
    }
    throw new Error(lack);
  }

  /** Without `-I`, Python would import `venv` or `pip` from PYTHONPATH or from the current folder. */
  private run(python: string, args: string[], { env, signal, log }: Installation, timeout = 0): Promise<string> {
    return new Promise((resolve, reject) => {
      const options = { cwd: this.storage, env, signal, timeout, windowsHide: true };
      execFile(python, ["-I", ...args], options, (error, stdout, stderr) => {
        log(`${python} ${args.join(" ")}\n${stdout}${stderr}`);
        if (error === null) return resolve(stdout);
        const isOffline = /connection broken|Could not fetch URL/.test(stderr);
        const lastLine = (stderr.trim() || stdout.trim() || error.message).split("\n").at(-1);
        reject(new Error(isOffline ? "pip cannot reach its package index to download libraries." : lastLine));
      });
    });
  }

  private environments(): string[] {
    return pathsIn(this.storage).filter((folder) => path.basename(folder).startsWith(PREFIX));
  }

  private wheel(): string | undefined {
    return pathsIn(this.wheelFolder).find((file) => file.endsWith(".whl"));
  }

  private hash(): string {
    const wheel = this.wheel();
    return wheel === undefined ? "" : createHash("sha256").update(fs.readFileSync(wheel)).digest("hex");
  }
}

function programIn(environment: string, name: string): string {
  return path.join(environment, ...(process.platform === "win32" ? ["Scripts", `${name}.exe`] : ["bin", name]));
}

function pathsIn(folder: string): string[] {
  return fs.existsSync(folder) ? fs.readdirSync(folder).map((name) => path.join(folder, name)) : [];
}

function receiptIn(environment: string): string | undefined {
  const file = path.join(environment, RECEIPT);
  return fs.existsSync(file) ? fs.readFileSync(file, "utf8") : undefined;
}

/** Windows keeps the files of a server that another window still runs. */
function remove(environment: string): Promise<void> {
  const { rm } = fs.promises;
  return rm(path.join(environment, RECEIPT), { force: true })
    .then(() => rm(environment, { recursive: true, force: true }))
    .catch(() => undefined);
}
