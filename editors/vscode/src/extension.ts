import * as vscode from 'vscode';
import { SECTION } from './projects';
import { loadDetails } from './run/coverage';
import { runContinuously } from './run/run-continuously';
import { runOnce } from './run/run-once';
import { watchChanges } from './tree/changes';
import { Discovery } from './tree/discovery';

/** The manifest keeps the editor from calling this in a workspace that is not trusted. */
export function activate({ subscriptions }: vscode.ExtensionContext): { controller: vscode.TestController } {
  const controller = vscode.tests.createTestController('annot-test', 'annot-test');
  const discovery = new Discovery(controller);
  const runs = new Set<AbortController>();

  async function run(request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> {
    const stopping = new AbortController();
    runs.add(stopping);
    stopping.signal.addEventListener('abort', () => runs.delete(stopping));
    token.onCancellationRequested(() => stopping.abort());
    if (request.continuous) return runContinuously(controller, request, stopping.signal, discovery.onDidChangeFiles);
    await runOnce(controller, request, stopping).finally(() => runs.delete(stopping));
  }

  const { Run, Debug, Coverage } = vscode.TestRunProfileKind;
  controller.createRunProfile('Run', Run, run, true, undefined, true);
  controller.createRunProfile('Debug', Debug, run, true);
  controller.createRunProfile('Coverage', Coverage, run, true).loadDetailedCoverage = loadDetails;

  const opening = discovery.reload();
  controller.resolveHandler = (item) => (item ? discovery.resolve(item) : opening);
  controller.refreshHandler = () => discovery.reload();
  subscriptions.push(
    { dispose: () => runs.forEach((stopping) => stopping.abort()) },
    watchChanges((changed, cameOrWent) => discovery.follow(changed, cameOrWent)),
    vscode.workspace.onDidChangeWorkspaceFolders(() => discovery.reload(() => false)),
    vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration(SECTION) && discovery.reload()),
    discovery,
    controller,
  );
  // The editor gives other extensions no way to read a tree, and the tests need one.
  return { controller };
}
