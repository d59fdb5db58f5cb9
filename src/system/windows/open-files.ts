// Windows refuses to replace or remove a file that another program has open, as an editor or a virus scanner may.
import { isWindows } from '../platform';

const WAITS_MS = [10, 30, 100, 300, 600];

export function isHeldOpen(error: unknown): boolean {
  return isWindows && /^(?:EPERM|EBUSY|EACCES)$/.test((error as NodeJS.ErrnoException).code ?? '');
}

/** Most such programs let go within a moment. */
export function outwaitingReaders(change: () => void): void {
  for (const waitMs of WAITS_MS) {
    try {
      return change();
    } catch (error) {
      if (!isHeldOpen(error)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, waitMs);
    }
  }
  change();
}
