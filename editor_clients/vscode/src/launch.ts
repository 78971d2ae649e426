// The command line of the server, or advice when there is none.
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import type { Executable } from "vscode-languageclient/node";
import { locateServer, realProgram, type Surroundings, usableSearchPath } from "./locate";
import { SERVER_PATH, serverPath } from "./settings";

export function serverExecutable(): Executable | undefined {
  const surroundings = currentSurroundings();
  const command = locateServer(surroundings);
  if (command === undefined) return undefined;
  const args = ["serve", "--stdio"];
  if (surroundings.trusted) return { command, args };
  // Version managers and Python itself choose what to run by the working directory and by PATH.
  const env = { ...process.env, PATH: usableSearchPath(surroundings).join(path.delimiter) };
  return { command, args, options: { cwd: path.dirname(command), env } };
}

export function whyServerIsMissing(): string {
  const setting = serverPath();
  const advice =
    setting === ""
      ? "The Parsewright server was not found in the workspace's virtual environment or on PATH. " +
        'Install it from a clone of Parsewright with "pip install path/to/clone" (Python 3.11 or later), ' +
        `or set ${SERVER_PATH}.`
      : `The Parsewright server was not found at "${setting}", which ${SERVER_PATH} names.`;
  return vscode.workspace.isTrusted ? advice : `${advice} A server in this workspace is not run until you trust it.`;
}

export async function offerRemedies(problem: string): Promise<void> {
  const remedies = [
    { title: "Try Again", command: "parsewright.restart", args: [] },
    { title: "Set Path", command: "workbench.action.openSettings", args: [SERVER_PATH] },
    vscode.workspace.isTrusted
      ? { title: "Show Log", command: "parsewright.showLog", args: [] }
      : { title: "Manage Trust", command: "workbench.trust.manage", args: [] },
  ];
  const chosen = await vscode.window.showErrorMessage(problem, ...remedies);
  if (chosen) await vscode.commands.executeCommand(chosen.command, ...chosen.args);
}

function currentSurroundings(): Surroundings {
  const folders = (vscode.workspace.workspaceFolders ?? [])
    .filter((folder) => folder.uri.scheme === "file" && fs.existsSync(folder.uri.fsPath))
    .map((folder) => folder.uri.fsPath);
  return {
    setting: serverPath(),
    // Under both names, so that a link to the workspace does not make its programs look foreign.
    workspaceFolders: [...new Set(folders.flatMap((folder) => [folder, fs.realpathSync(folder)]))],
    trusted: vscode.workspace.isTrusted,
    searchPath: process.env["PATH"] ?? "",
    home: os.homedir(),
    windows: process.platform === "win32",
    realProgram,
  };
}
