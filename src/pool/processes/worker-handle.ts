import { fstatSync, readSync } from 'node:fs';
import type { Duplex } from 'node:stream';
import { now } from '../../system/clock';
import { isWindows } from '../../system/platform';
import { endGroup } from '../../system/process-group';
import {
  CONTROL_FD,
  REPLY_FD,
  STEP_MARK,
  type Command,
  type Reply,
  type WorkerConfig,
  type WorkerMessage,
} from '../../worker/channel/messages';
import { PrintedFile } from '../../worker/channel/printed';
import type { Task } from '../job';
import type { Loss } from '../progress/file-progress';
import type { Launched } from './launch';
import { Watchdog } from './watchdog';

/** Output waits on disk until its test ends, so a test that prints without end must be stopped. */
const MAX_PRINTED_BYTES = 2 ** 30;
/** The journal only grows, so its worker is replaced now and then. */
const MAX_JOURNAL_BYTES = 256 * 2 ** 20;
const EXIT_GRACE_MS = 2000;

const chunk = Buffer.allocUnsafe(256 * 1024);

const STEP_LINE = new RegExp(`\\n${STEP_MARK}[^\\n]*`, 'g');

function parseJournal(lines: string): WorkerMessage[] {
  const lastStepAt = Math.max(0, lines.lastIndexOf(`\n${STEP_MARK}`));
  const kept = lines.slice(0, lastStepAt).replace(STEP_LINE, '') + lines.slice(lastStepAt);
  return JSON.parse(`[${kept.replaceAll('\n', ',')}]`) as WorkerMessage[];
}

/** The main process's end of one worker. */
export class WorkerHandle {
  /** The files that it was given and has not finished. It is in the first, if it has started any. */
  readonly files: Task[] = [];
  /** Of the last file that it was given. */
  config?: WorkerConfig;
  readonly watchdog = new Watchdog();
  /** Whether it has started the first of `files`. */
  isInFile = false;
  isLeaving = false;
  private isGone = false;
  private exitTimer?: NodeJS.Timeout;
  private stoppedFor?: Loss;
  private readonly control?: Duplex;
  private readonly replies?: Duplex;
  private unsent = '';
  private journalOffset = 0;
  private journalReadAt = 0;
  private readonly printedTo = { stdout: 0, stderr: 0 };
  private partialLine: Buffer[] = [];

  constructor(
    readonly launched: Launched,
    /** The key of its `WorkerKind`. */
    readonly kind: string,
    private readonly onMessage: (message: WorkerMessage) => void,
  ) {
    this.control = launched.child.stdio?.[CONTROL_FD] as Duplex | undefined;
    this.replies = launched.child.stdio?.at(REPLY_FD) as Duplex | undefined;
  }

  get hasLongJournal(): boolean {
    return this.journalOffset > MAX_JOURNAL_BYTES;
  }

  onRing(listener: () => void): void {
    this.control?.on('data', listener);
  }

  send(command: Command): void {
    this.unsent += `${JSON.stringify(command)}\n`;
  }

  reply(reply: Reply): void {
    if (!this.isGone) this.replies?.write(`${JSON.stringify(reply)}\n`);
  }

  flush(): void {
    if (this.unsent !== '' && !this.isLeaving) this.control?.write(this.unsent);
    this.unsent = '';
  }

  readJournal(): void {
    for (let length = chunk.length; length === chunk.length;) {
      this.journalReadAt = now();
      length = readSync(this.launched.files.journal, chunk, 0, chunk.length, this.journalOffset);
      this.journalOffset += length;
      const end = length === 0 ? -1 : chunk.lastIndexOf(10, length - 1);
      const lines = end < 0 ? '' : Buffer.concat([...this.partialLine.splice(0), chunk.subarray(0, end)]).toString();
      if (end + 1 < length) this.partialLine.push(Buffer.from(chunk.subarray(end + 1, length)));
      if (lines === '') continue;
      const seenAt = now();
      for (const message of parseJournal(lines)) {
        this.watchdog.observe(message, seenAt);
        if (message.type === 'output') this.printedTo[message.stream] = message.nextOffset;
        this.onMessage(message);
      }
    }
  }

  /** Stops the worker if it is stuck. Call this only right after reading the journal. */
  check(): void {
    if (!this.isInFile || this.stoppedFor) return;
    const { stdout, stderr } = this.launched.files;
    // Windows does not let the files be emptied, so there they hold what earlier tests have printed too.
    const earlier = isWindows ? this.printedTo.stdout + this.printedTo.stderr : 0;
    const floods = fstatSync(stdout).size + fstatSync(stderr).size - earlier > MAX_PRINTED_BYTES;
    const flood = { type: 'WorkerLost', message: 'It printed more than 1 GiB, so its worker was stopped.' };
    this.stoppedFor = floods ? flood : this.watchdog.verdict(this.journalReadAt);
    if (this.stoppedFor) this.kill();
  }

  /** Lets it end by itself, after the files that it has in hand. */
  dismiss(): void {
    // In words, since Windows cannot close one direction of a pipe, and the worker may still have to ring.
    if (!this.isLeaving) this.control?.write('null\n');
    this.isLeaving = true;
    if (this.files.length === 0) this.exitTimer ??= setTimeout(() => this.kill(), EXIT_GRACE_MS).unref();
  }

  /** Also ends the processes that tests started and left running. */
  kill(): void {
    if (this.isGone) return;
    this.isLeaving = true;
    endGroup(this.launched.child);
  }

  /** After it has ended: hands on its last output, frees its files, and says why it ended. */
  conclude({ code, signal, error }: Awaited<Launched['ended']>): Loss {
    this.kill();
    this.isGone = true;
    this.readJournal();
    const printed = (['stdout', 'stderr'] as const).map((stream) =>
      new PrintedFile(this.launched.files[stream], stream, this.printedTo[stream]).take(),
    );
    for (const part of printed) if (part && this.isInFile) this.onMessage({ type: 'output', ...part });
    this.launched.closeFiles();
    this.control?.destroy();
    this.replies?.destroy();
    if (this.stoppedFor) return this.stoppedFor;

    const lastWords = printed[1]?.text ?? '';
    const how = error
      ? `could not start: ${error.message}`
      : signal
        ? `was killed by ${signal}`
        : `exited with code ${code}`;
    const cause = /out of memory|invalid (?:size|array length|table size)/i.test(lastWords)
      ? `ran out of memory and ${how}`
      : how;
    return {
      type: 'WorkerLost',
      message: `The worker process ${cause}.${this.isInFile ? '' : `\n${lastWords}`}`.trimEnd(),
    };
  }
}
