import { closeSync, openSync, readSync } from 'node:fs';
import { TextDecoder } from 'node:util';
import { projectPath } from '../system/paths';
import { EVENT_FORMAT_VERSION, type RunEvent } from '../events/events';
import { messageOf, UsageError } from './exit-codes';

function encodingOf(start: Buffer): string {
  const mark = start.readUInt16BE(0);
  return mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8';
}

/** In pieces, since a file can be longer than the longest string. */
function* linesOf(path: string): Generator<string> {
  const file = openSync(path, 'r');
  try {
    const chunk = Buffer.allocUnsafe(2 ** 20);
    let decoder: TextDecoder | undefined;
    let rest = '';
    for (let length = readSync(file, chunk); length > 0; length = readSync(file, chunk)) {
      // The > of Windows PowerShell saves as UTF-16.
      decoder ??= new TextDecoder(encodingOf(chunk));
      const lines = (rest + decoder.decode(chunk.subarray(0, length), { stream: true })).split('\n');
      rest = lines.pop()!;
      yield* lines;
    }
    yield rest + (decoder?.decode() ?? '');
  } finally {
    closeSync(file);
  }
}

const isObject = (value: unknown): boolean => typeof value === 'object' && value !== null;

function isWellFormed(event: RunEvent): boolean {
  switch (event.type) {
    case 'run-started':
    case 'coverage-collected':
      return Array.isArray(event.files);
    case 'coverage-counted':
      return event.files.every(({ statements, functions, branches }) =>
        [statements, functions, branches].every(Array.isArray),
      );
    case 'coverage-diff-checked':
      return Array.isArray(event.missed);
    case 'test-finished': {
      const { test, status, errors, failedAttempts } = event;
      const lists = [test.suites, test.tags, test.useCases, errors, failedAttempts];
      return /^(?:passed|failed|skipped)$/.test(status) && isObject(test.location) && lists.every(Array.isArray);
    }
    case 'run-finished':
      return isObject(event.totals) && Number.isInteger(event.exitCode);
    default:
      return typeof event.type === 'string';
  }
}

function parseEvent(line: string): RunEvent | undefined {
  try {
    const event = JSON.parse(line) as RunEvent;
    return isWellFormed(event) ? event : undefined;
  } catch {
    return undefined;
  }
}

/** Reads what `-r json` wrote. Throws a `UsageError` on reaching anything that shows it is not one whole run. */
export function* readEvents(path: string, root: string): Generator<RunEvent> {
  const refuse = (fault: string): never => {
    throw new UsageError(`${projectPath(root, path)} ${fault}`);
  };
  let last: RunEvent | undefined;
  let lineNumber = 0;
  let unfinishedResults = 0;
  try {
    for (const text of linesOf(path)) {
      lineNumber++;
      const line = text.trim();
      if (line === '') continue;
      const event = parseEvent(line);
      const isFirstLineCut = !event && '{"type":"run-started"'.startsWith(line.slice(0, 21));
      if (!last && event?.type !== 'run-started' && !isFirstLineCut)
        refuse('is not an event file. Write one with -r json=FILE.');
      if (!event) return refuse(`was cut short or damaged at line ${lineNumber}. Run its tests again.`);
      if (last && (last.type === 'run-finished' || event.type === 'run-started')) {
        refuse(`holds more than one run: another starts at line ${lineNumber}. Give each run a file of its own.`);
      }
      if (event.type === 'run-started' && !(event.version <= EVENT_FORMAT_VERSION)) {
        refuse(
          `has format version ${event.version}, and this annot-test reads up to ${EVENT_FORMAT_VERSION}. Upgrade it.`,
        );
      }
      if (event.type === 'test-finished') unfinishedResults--;
      if (event.type === 'run-finished')
        unfinishedResults += event.totals.passed + event.totals.failed + event.totals.skipped;
      yield (last = event);
    }
  } catch (error) {
    if (error instanceof UsageError) throw error;
    const isAbsent = (error as NodeJS.ErrnoException).code === 'ENOENT';
    refuse(isAbsent ? 'does not exist. Check its path.' : `cannot be read: ${messageOf(error)}`);
  }
  if (last?.type !== 'run-finished') refuse('was cut short: it has no run-finished line. Run its tests again.');
  if (unfinishedResults !== 0) refuse('is damaged: its results do not add up to its totals. Run its tests again.');
}
