// Real VS Code with the packed extension, in a scratch home, and a browser to look at it.
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { type Browser, chromium } from "playwright-core";
import { realProgram } from "../src/locate";
import { Workbench, writeFiles } from "./workbench";

// None of these bears on typing or on suggestions, which are tested as they come.
const QUIET_SETTINGS = {
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "git.enabled": false,
  "json.schemaDownload.enable": false,
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
  "workbench.enableExperiments": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};

// "Install Server" must reach the same package index as the rest of the build.
const FOR_PIP = /^(PIP_\w+|SSL_CERT_FILE|(https?|no)_proxy)$/i;

export function fromEnvironment(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`${name} is not set; make test-editors sets it`);
  return value;
}

export interface Options {
  trusted: boolean;
  serverOnPath: boolean;
  settings?: object;
  /** Files to install beside ours. */
  extensions?: string[];
}

export class CodeServer {
  private readonly home = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "parsewright-vscode-")));
  private process: ChildProcess | undefined;
  private browser: Browser | undefined;
  private host = "";

  async start({ trusted, serverOnPath, settings, extensions = [] }: Options): Promise<void> {
    // The package's own launcher needs a shell's tools on PATH, and splits arguments at spaces.
    const node = path.join(fromEnvironment("CODE_SERVER"), "bin/node");
    const bin = path.join(this.home, "bin");
    fs.mkdirSync(bin);
    if (serverOnPath) this.putOnPath("parsewright", fromEnvironment("PARSEWRIGHT_SERVER"));
    writeFiles(this.home, { "data/User/settings.json": JSON.stringify({ ...QUIET_SETTINGS, ...settings }) });

    // VSCODE_CLI keeps VS Code from replacing this PATH with a login shell's.
    const own = { HOME: this.home, PATH: bin, EXTENSIONS_GALLERY: "{}", VSCODE_CLI: "1", LANG: "C.UTF-8" };
    const env = { ...Object.fromEntries(Object.entries(process.env).filter(([name]) => FOR_PIP.test(name))), ...own };
    const common = [
      path.join(fromEnvironment("CODE_SERVER"), "share/code-server/out/node/entry.js"),
      ...["--user-data-dir", path.join(this.home, "data"), "--extensions-dir", path.join(this.home, "extensions")],
      ...["--disable-telemetry", "--disable-update-check"],
    ];
    const packages = [path.resolve("build/parsewright.vsix"), ...extensions];
    const install = packages.flatMap((file) => ["--install-extension", file]);
    execFileSync(node, [...common, ...install], { env, stdio: "pipe", timeout: 120_000 });

    const serve = ["--bind-addr", "127.0.0.1:0", "--auth", "none", "--disable-proxy"];
    if (trusted) serve.push("--disable-workspace-trust");
    this.process = spawn(node, [...common, ...serve], { env, detached: true });
    // In a process group of its own, it would outlive an interrupted run.
    process.once("exit", () => this.endProcess());
    for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));
    this.host = await listeningHost(this.process);
    this.browser = await chromium.launch({
      executablePath: browserProgram(),
      args: [
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        "--disable-lcd-text",
      ],
    });
  }

  putOnPath(name: string, program: string): void {
    fs.symlinkSync(program, path.join(this.home, "bin", name));
  }

  /** A window on a new folder with these files. The first one is open. */
  async openWindow(files: Record<string, string>, deviceScaleFactor = 1): Promise<Workbench> {
    if (this.browser === undefined) throw new Error("VS Code did not start");
    const folder = path.join(fs.mkdtempSync(path.join(this.home, "window-")), "project");
    writeFiles(folder, files);
    const first = Object.keys(files)[0] ?? "";
    const payload = JSON.stringify([["openFile", `vscode-remote://${this.host}${folder}/${first}`]]);
    const page = await this.browser.newPage({ viewport: { width: 1280, height: 800 }, deviceScaleFactor });
    await page.goto(`http://${this.host}/?${new URLSearchParams({ folder, payload })}`);
    const workbench = new Workbench(page, folder);
    await workbench.expectActiveFile(first);
    return workbench;
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    const exited = this.process?.exitCode === null ? once(this.process, "exit") : undefined;
    this.endProcess();
    await exited;
    fs.rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  private endProcess(): void {
    const group = this.process?.exitCode === null ? this.process.pid : undefined;
    this.process = undefined;
    if (group !== undefined) process.kill(-group, "SIGKILL");
  }
}

function listeningHost(server: ChildProcess): Promise<string> {
  return new Promise((resolve, reject) => {
    let output = "";
    const read = (chunk: Buffer) => {
      output += chunk.toString();
      const host = /listening on http:\/\/(127\.0\.0\.1:\d+)\//.exec(output)?.[1];
      if (host) resolve(host);
    };
    server.stdout?.on("data", read);
    server.stderr?.on("data", read);
    server.once("exit", () => reject(new Error(`code-server exited:\n${output}`)));
    setTimeout(() => reject(new Error(`code-server does not listen:\n${output}`)), 60_000).unref();
  });
}

function browserProgram(): string {
  const onPath = fromEnvironment("PATH").split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  const program = process.env["CHROMIUM"] ?? onPath.find(realProgram);
  if (program === undefined) throw new Error("Install chromium, or set CHROMIUM to the path of Chrome or Chromium");
  return program;
}
