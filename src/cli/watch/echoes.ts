// The system does not say who wrote a file. So a change during a run is followed like any other, until it keeps coming back.
import { extname } from 'node:path';
import { checksum, statOf } from '../../system/files';
import { disk } from '../../system/real-fs';
import type { FileChange } from './file-watcher';

/** How many runs in a row a file may cause that could well be their output. */
const OUTPUT_RUNS = 2;
/** The same for source code, which someone may be saving again and again while slow tests run. */
const SOURCE_RUNS = 20;
/** A reporter's stream, or a program that a test started, may write a little after the run. */
const LATE_MS = 500;
/** By then the watcher has reported all that a run wrote. */
const SETTLE_MS = 120;

export interface EchoJudge {
  /** Whether it is a test file, or one that the tests or the configuration have loaded. */
  isInput(path: string): boolean;
  /** Whether nothing suggests that a run writes this input. */
  isHandWritten(path: string, isNew: boolean): boolean;
  causesRun(paths: readonly string[]): boolean;
}

function contentOf(path: string): number | undefined {
  try {
    return checksum(disk.readFileSync(path));
  } catch {
    return undefined;
  }
}

/** A link that is pointed elsewhere has changed, however old its new target is. */
function changeTimeOf(path: string): number {
  const target = statOf(path);
  return target ? Math.max(target.ctimeMs, disk.lstatSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0) : 0;
}

/** Keeps what a run writes from causing runs without end. */
export class Echoes {
  private runEndedAt = 0;
  /** How often each file, or each kind of new file, has changed during a run since the user last caused one. */
  private readonly counts = new Map<string, number>();
  private readonly contents = new Map<string, number | undefined>();
  private readonly madeInRun = new Set<string>();
  private readonly outputs = new Set<string>();

  constructor(private readonly judge: EchoJudge) {}

  noteRunEnd(): void {
    // Rounded up, since a file's time has fractions of a millisecond.
    this.runEndedAt = Date.now() + 1;
  }

  noteUserAction(): void {
    this.counts.clear();
    this.contents.clear();
  }

  /** How long to wait, so that all that one run wrote is judged together. */
  delayFor(changes: Iterable<FileChange>): number {
    const left = Math.min(SETTLE_MS, this.runEndedAt + SETTLE_MS - Date.now());
    return left > 0 && [...changes].some((change) => this.isDuringRun(change)) ? left : 0;
  }

  /** `givenUp` holds the files that are no longer followed, each only the first time. */
  sort(changes: readonly FileChange[]): { followed: string[]; givenUp: string[] } {
    const during = new Set(changes.filter((change) => this.isDuringRun(change)));
    const followed = changes.filter((change) => !during.has(change)).map(({ path }) => path);
    for (const path of followed) for (const set of [this.outputs, this.madeInRun]) set.delete(path);
    if (followed.length > 0 && this.counts.size > 0 && this.judge.causesRun(followed)) this.noteUserAction();

    const givenUp: string[] = [];
    const counted = new Set<string>();
    for (const { path, isNew } of during) {
      if (isNew) this.madeInRun.add(path);
      // Temporary files have another name in each run.
      const key = this.madeInRun.has(path) ? `*${extname(path)}` : path;
      if (counted.size < counted.add(key).size) this.counts.set(key, (this.counts.get(key) ?? 0) + 1);
      const count = this.counts.get(key)!;
      const isSame = this.isRewrittenAsItWas(path);
      const isSuspect = count > OUTPUT_RUNS || this.outputs.has(path);
      if (!isSuspect || (count <= SOURCE_RUNS && !isSame && this.isHandWritten(path))) followed.push(path);
      else if (this.outputs.size < this.outputs.add(path).size) givenUp.push(path);
    }
    return { followed, givenUp };
  }

  private isHandWritten(path: string): boolean {
    return this.judge.isInput(path) && this.judge.isHandWritten(path, this.madeInRun.has(path));
  }

  private isRewrittenAsItWas(path: string): boolean {
    if (!this.judge.isInput(path)) return false;
    const [earlier, content] = [this.contents.get(path), contentOf(path)];
    this.contents.set(path, content);
    return content !== undefined && content === earlier;
  }

  private isDuringRun({ path, seenAt }: FileChange): boolean {
    if (seenAt > this.runEndedAt + LATE_MS) return false;
    return changeTimeOf(path) < this.runEndedAt || !this.judge.isInput(path);
  }
}
