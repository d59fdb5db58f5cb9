// node:test runs a test as soon as it is declared, and tells of a failure only in text and in an exit code that a worker
// never gets to. So its harness is listened to, and waited for.
import type { Readable } from 'node:stream';
import { nextTurn } from '../../system/clock';
import { NodeLacks } from '../../system/node-internals/bindings';
import { isHarnessFrame, onHarnessEvents } from '../../system/node-internals/test-harness';
import type { ForeignFailure, ForeignTests } from '../../engine/host';

interface FailEvent {
  name: string;
  todo?: unknown;
  details: { error: Error & { failureType?: string } };
}

/** These only repeat the failure of another test. */
const ECHOES = ['subtestsFailed', 'cancelledByParent'];

class NodeTests implements ForeignTests {
  readonly runner = 'node:test';
  private readonly failures: ForeignFailure[] = [];
  private readonly echoes: ForeignFailure[] = [];
  private readonly streams = new Set<Readable>();
  private onProgress?: () => void;

  constructor() {
    onHarnessEvents((stream) => this.listen(stream));
  }

  async *settle(): AsyncGenerator<void> {
    let isDrained = false;
    // Tests at the top level run in turn, so this one runs after all the others.
    void (require('node:test') as typeof import('node:test')).test('the end', () => void (isDrained = true));
    await nextTurn();
    if (this.streams.size === 0)
      return void this.failures.push({
        name: 'node:test',
        error: new NodeLacks('Tests of node:test cannot be followed', 'their harness is out of reach'),
      });
    while (!isDrained) yield await new Promise<void>((resolve) => (this.onProgress = resolve));
    await nextTurn();
  }

  takeFailures(): ForeignFailure[] {
    const [failures, echoes] = [this.failures.splice(0), this.echoes.splice(0)];
    return failures.length > 0 ? failures : echoes;
  }

  private listen(stream: Readable): void {
    if (this.streams.has(stream)) return;
    this.streams.add(stream);
    // Its own report would pass for the output of our tests.
    stream.push = () => true;
    stream.on('test:pass', () => this.onProgress?.());
    stream.on('test:fail', ({ name, todo, details: { error } }: FailEvent) => {
      const list = ECHOES.includes(error.failureType ?? '') ? this.echoes : this.failures;
      if (!todo) list.push({ name, error: error.cause ?? error });
      this.onProgress?.();
    });
  }
}

let nodeTests: NodeTests | undefined;

/** Its harness serves a whole process, and keeps a file's hooks. So a worker in which it ran takes no other file. */
export function hasNodeTestRun(): boolean {
  return nodeTests !== undefined;
}

/** The harness starts with the first test or hook, and then listens to the process. Importing `mock` starts nothing. */
export function watchForNodeTest(onStart: (tests: ForeignTests) => void): void {
  process.on('newListener', function notice(event: string | symbol, listener: (...args: unknown[]) => void) {
    if (event !== 'uncaughtException' && event !== 'unhandledRejection') return;
    const caller = {} as { stack?: string };
    Error.captureStackTrace(caller, notice);
    if (!String(caller.stack).split('\n', 5).some(isHarnessFrame)) return;
    // It would end the process for a stray error of one of our tests.
    void Promise.resolve().then(() => process.off(event, listener));
    if (!nodeTests) onStart((nodeTests = new NodeTests()));
  });
}
