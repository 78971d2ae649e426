// The command line of the server, or advice when there is none.
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import type { Executable } from "vscode-languageclient/node";
import { foreignSearchPath, locateServer, realProgram, type Surroundings } from "./locate";
import type { OwnServer } from "./ownServer";
import { SERVER_PATH, serverPath } from "./settings";

export const INSTALL = { title: "Install Server", command: "parsewright.installServer", args: [] };

export function serverExecutable(own: OwnServer): Executable | undefined {
  const surroundings = currentSurroundings();
  const command = locateServer(surroundings) ?? (surroundings.setting === "" ? own.program() : undefined);
  if (command === undefined) return undefined;
  const args = ["serve", "--stdio"];
  if (surroundings.trusted) return { command, args };
  // Version managers and Python itself choose what to run by the working directory and by PATH.
  const env = { ...process.env, PATH: foreignSearchPath(surroundings) };
  return { command, args, options: { cwd: path.dirname(command), env } };
}

export function whyServerIsMissing(): string {
  const setting = serverPath();
  const advice =
    setting === ""
      ? "Parsewright needs its server to check this file, and none is in the workspace's virtual environment or on " +
        "PATH. Install Server sets one up for VS Code alone. That needs Python 3.11 or later, and a network."
      : `The Parsewright server was not found at "${setting}", which ${SERVER_PATH} names.`;
  return vscode.workspace.isTrusted ? advice : `${advice} A server in this workspace is not run until you trust it.`;
}

export async function offerRemedies(problem: string, mayInstall: boolean): Promise<void> {
  const remedies = [
    ...(mayInstall ? [INSTALL] : []),
    { title: "Try Again", command: "parsewright.restart", args: [] },
    { title: "Set Path", command: "workbench.action.openSettings", args: [SERVER_PATH] },
    vscode.workspace.isTrusted
      ? { title: "Show Log", command: "parsewright.showLog", args: [] }
      : { title: "Manage Trust", command: "workbench.trust.manage", args: [] },
  ];
  const chosen = await vscode.window.showErrorMessage(problem, ...remedies);
  if (chosen) await vscode.commands.executeCommand(chosen.command, ...chosen.args);
}

export function currentSurroundings(): Surroundings {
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
