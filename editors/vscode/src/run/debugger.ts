import { randomUUID } from 'node:crypto';
import { realpathSync } from 'node:fs';
import * as vscode from 'vscode';
import type { Project } from '../projects';

const LISTENING = /^Debugger listening on (ws:\/\/127\.0\.0\.1:\d+\/\S+)$/;
const CHATTER = /^(?:For help, see: https:\/\/nodejs\.org|Debugger (?:attached|ending on)|Waiting for the debugger)/;

/** Attaches the editor's debugger to each worker of a run, as it announces itself. */
export class Debugger implements vscode.Disposable {
  static readonly flags = ['--inspect-brk=127.0.0.1:0'];
  private readonly key = randomUUID();
  private readonly tracking: vscode.Disposable;

  constructor(
    private readonly project: Project,
    private readonly run: vscode.TestRun,
    private readonly stop: (complaint?: string) => void,
  ) {
    this.tracking = vscode.debug.registerDebugAdapterTrackerFactory('*', {
      createDebugAdapterTracker: (session) => (this.owns(session) ? this.noticeStopButton() : undefined),
    });
  }

  /** Returns whether the line was Node's own word about debugging. */
  takes(line: string): boolean {
    const address = LISTENING.exec(line)?.[1];
    if (address) void this.attach(address);
    return address !== undefined || CHATTER.test(line);
  }

  dispose(): void {
    this.tracking.dispose();
  }

  private owns(session: vscode.DebugSession | undefined): boolean {
    return (
      session !== undefined && (session.configuration.annotTestRun === this.key || this.owns(session.parentSession))
    );
  }

  /** Left alone, the tests would run on without the debugger. A session also ends with its worker, which is no stop. */
  private noticeStopButton(): vscode.DebugAdapterTracker {
    let hasEnded = false;
    return {
      onDidSendMessage: ({ event }: { event?: string }) => void (hasEnded ||= event === 'terminated'),
      onWillReceiveMessage: ({ command }: { command?: string }) => {
        if (command === 'disconnect' && !hasEnded) this.stop();
      },
    };
  }

  private async attach(websocketAddress: string): Promise<void> {
    const { folder, workspaceFolder, label } = this.project;
    const realFolder = realpathSync(folder);
    const configuration = {
      type: 'node',
      request: 'attach',
      name: `annot-test: ${label}`,
      annotTestRun: this.key,
      websocketAddress,
      cwd: folder,
      continueOnAttach: true,
      // Files are compiled in memory, so a breakpoint can be placed only as its file is about to run.
      pauseForSourceMap: true,
      outFiles: [],
      resolveSourceMapLocations: ['**', '!**/node_modules/**'],
      skipFiles: ['<node_internals>/**', '**/node_modules/annot-test/**'],
      autoAttachChildProcesses: false,
      // annot-test knows files by their real paths.
      ...(realFolder !== folder && { localRoot: folder, remoteRoot: realFolder }),
    };
    const started = await vscode.debug
      .startDebugging(workspaceFolder, configuration, { testRun: this.run })
      .then(undefined, () => false);
    if (!started) this.stop('The debugger did not start. Check that the built-in JavaScript Debugger is enabled.');
  }
}
