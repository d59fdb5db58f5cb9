import type { ProbeSetName } from '../../loader/compile/output';
import { hideProbesInText } from '../../loader/probes/function-text';
import { SlotReader } from '../../loader/probes/slot-counts';
import { send } from '../channel/channel';
import type { Counting } from '../channel/messages';
import { V8Counter } from './v8-counts';

/** While it counts, V8 keeps every script, and goes through all of them for each answer. */
const MAX_FILES_UNDER_V8 = 250;

/** Counts what a worker's code runs, in the way that the current run asks for. */
export class CoverageCounter {
  private probedFiles = new Set<string>();
  private readonly readers = new Map<string, SlotReader>();
  private slots?: SlotReader;
  /** V8 cannot be made to stop. */
  private v8?: V8Counter;
  private filesUnderV8 = 0;

  /** V8 counts only in code that it has compiled from source. */
  get forbidsBytecode(): boolean {
    return this.v8 !== undefined;
  }

  get isWornOut(): boolean {
    return this.filesUnderV8 >= MAX_FILES_UNDER_V8;
  }

  /**
   * The main process gathers the counts of each project of each run apart, and `receiver` names one such. What this
   * changes in the process is meant to last.
   */
  configure(counting: Counting | undefined, receiver: string): void {
    this.slots = undefined;
    if (counting?.provider !== 'istanbul') this.probedFiles.clear();
    if (counting?.provider === 'istanbul') {
      if (counting.files) this.probedFiles = new Set(counting.files);
      hideProbesInText();
      this.slots = this.readers.get(receiver) ?? new SlotReader();
      this.readers.set(receiver, this.slots);
    } else if (counting) {
      (this.v8 ??= new V8Counter()).countFor(receiver);
      // Node hands this on to a process even if that is given an environment of its own.
      process.env.NODE_V8_COVERAGE = counting.childFolder;
    }
  }

  readonly probesFor = (path: string): readonly ProbeSetName[] => (this.probedFiles.has(path) ? ['coverage'] : []);

  /** After each file, so that losing a worker loses no earlier file's counts. */
  sendCounts(testFile: string): void {
    if (this.slots) return send({ type: 'coverage', scripts: this.slots.take() });
    if (!this.v8) return;
    this.filesUnderV8++;
    send({ type: 'coverage', scripts: this.v8.take(testFile) });
  }
}
