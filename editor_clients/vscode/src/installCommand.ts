// "Install Server": what the user sees while the packed server is installed.
import * as vscode from "vscode";
import { currentSurroundings, INSTALL } from "./launch";
import { foreignSearchPath, locatePythons } from "./locate";
import type { OwnServer } from "./ownServer";
import type { Server } from "./server";

export function registerInstallCommand(own: OwnServer, server: Server): vscode.Disposable {
  let running: Promise<void> | undefined;
  return vscode.commands.registerCommand(INSTALL.command, () => {
    running ??= install(own, server).finally(() => (running = undefined));
    return running;
  });
}

async function install(own: OwnServer, server: Server): Promise<void> {
  const surroundings = currentSurroundings();
  const cancellation = new AbortController();
  const title = "Installing the Parsewright server";
  try {
    await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Notification, title, cancellable: true },
      (progress, token) => {
        token.onCancellationRequested(() => cancellation.abort());
        return own.install({
          pythons: locatePythons(surroundings),
          env: { ...process.env, PATH: foreignSearchPath(surroundings) },
          signal: cancellation.signal,
          report: (message) => progress.report({ message }),
          log: (output) => server.log.info(output),
        });
      },
    );
    await server.restart();
  } catch (error) {
    if (!cancellation.signal.aborted) void explainFailure((error as Error).message);
  }
}

async function explainFailure(reason: string): Promise<void> {
  const remedies = [
    { ...INSTALL, title: "Try Again" },
    { title: "Show Log", command: "parsewright.showLog" },
  ];
  const chosen = await vscode.window.showErrorMessage(reason, ...remedies);
  if (chosen) await vscode.commands.executeCommand(chosen.command);
}
