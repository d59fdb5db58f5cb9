import { disk } from '../../system/real-fs';
import { CONTROL_FD, JOURNAL_FD, STEP_MARK, type Command, type Step, type WorkerMessage } from './messages';
import { PrintedFile } from './printed';
import { waitForRelays } from './relay';

const { readSync, writeSync } = disk;
// Taken before any test runs, since tests patch them.
const { parse, stringify } = JSON;
const { exit, stdout, stderr } = process;
const { from: toBytes, byteLength } = Buffer;

const FLUSH_AT = 64 * 1024;

const printedFiles = [new PrintedFile(1, 'stdout'), new PrintedFile(2, 'stderr')].filter((_, index) =>
  disk.fstatSync(index + 1).isFile(),
);

let lastType: WorkerMessage['type'] | undefined;
let lastWork: (() => void) | undefined;
let unwritten = '';
let unread = Buffer.alloc(0);

/** Unlike a listener of `exit`, this is out of the tests' reach. */
export function beforeExit(work: () => void): void {
  lastWork = work;
}

export function exitWorker(code: number): never {
  lastWork?.();
  return exit.call(process, code);
}

function flush(): void {
  const text = unwritten;
  unwritten = '';
  let written = writeSync(JOURNAL_FD, text);
  if (written === byteLength(text)) return;
  for (const bytes = toBytes(text); written < bytes.length;) written += writeSync(JOURNAL_FD, bytes, written);
}

/** Some libraries give every array a `toJSON`. */
function withoutToJson(this: Record<string, unknown>, key: string): unknown {
  return this[key];
}

/** Quotes a text, and remembers it: most lines have the id and the file of a line just before. */
function createQuoter(): (text: string) => string {
  let last = '';
  let quoted = '""';
  return (text) => (text === last ? quoted : (quoted = stringify((last = text))));
}

const [quoteId, quoteFile] = [createQuoter(), createQuoter()];

function stepLine({ id, scope, during, location: { file, line, column }, timeout, mayOverrun }: Step): string {
  const place = `{"file":${quoteFile(file)},"line":${line}${column === undefined ? '' : `,"column":${column}`}}`;
  const rest = `"location":${place},"timeout":${timeout}${during === undefined ? '' : `,"during":${stringify(during)}`}`;
  return `${STEP_MARK}{"type":"step","id":${quoteId(id)},"scope":"${scope}",${rest}${mayOverrun ? ',"mayOverrun":true' : ''}}\n`;
}

/** The lines that every test has are spelled out, which takes a fraction of the time. */
function lineOf(message: WorkerMessage): string {
  if (message.type === 'step') return stepLine(message);
  if (message.type === 'started') return `{"type":"started","id":${quoteId(message.id)}}\n`;
  if (message.type === 'finished' && message.status === 'passed' && !message.failedAttempts)
    return `{"type":"finished","id":${quoteId(message.id)},"status":"passed","durationMs":${message.durationMs}}\n`;
  return `${stringify(message, 'toJSON' in [] ? withoutToJson : undefined)}\n`;
}

/** A stream that a test corks, and leaves so, holds back all that is printed after it. */
function uncork(stream: NodeJS.WriteStream): void {
  for (let left = stream.writableCorked; left > 0; left--) stream.uncork();
}

export function sendPrinted(): void {
  uncork(stdout);
  uncork(stderr);
  const isStillWritten = waitForRelays();
  for (let index = 0; index < printedFiles.length; index++) {
    const printed = printedFiles[index]!.take(isStillWritten);
    if (printed) send({ type: 'output', ...printed });
  }
}

/** Messages wait for the next one that precedes user code, since only user code can stop them from being written. */
export function send(message: WorkerMessage): void {
  const { type } = message;
  // Straight after one test's end, nothing can have printed before the next one's start.
  if ((type === 'started' && lastType !== 'finished') || type === 'finished' || type === 'file-done') sendPrinted();
  else if (type === 'turn') sendPrinted();
  lastType = type;
  unwritten += lineOf(message);
  const canWait =
    type === 'started' || type === 'finished' || type === 'trace' || type === 'output' || type === 'file-started';
  // A turn is followed by its step at once.
  if ((!canWait && type !== 'turn') || unwritten.length > FLUSH_AT) flush();
  // With files in hand there is no hurry: the main process also reads the journal by the clock.
  if (type === 'file-done' && (message.retires || commandsInHand() < 2)) ringMain();
}

function commandsInHand(): number {
  let count = 0;
  for (let at = unread.indexOf(10); at >= 0; at = unread.indexOf(10, at + 1)) count++;
  return count;
}

export function ringMain(): void {
  try {
    writeSync(CONTROL_FD, '.');
  } catch {
    exitWorker(0);
  }
}

/** Blocks, so that nothing at all runs between two files. Gives nothing once the main process has no more. */
export function receive(): Command | undefined {
  const chunks = [unread];
  while (!chunks.at(-1)!.includes('\n')) {
    const chunk = Buffer.allocUnsafe(64 * 1024);
    let length: number;
    try {
      length = readSync(CONTROL_FD, chunk);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EINTR') continue;
      return undefined;
    }
    if (length === 0) return undefined;
    chunks.push(chunk.subarray(0, length));
  }
  if (chunks.length > 1) unread = Buffer.concat(chunks);
  const end = unread.indexOf('\n');
  const line = unread.toString('utf8', 0, end);
  unread = unread.subarray(end + 1);
  return (parse(line) as Command | null) ?? undefined;
}
