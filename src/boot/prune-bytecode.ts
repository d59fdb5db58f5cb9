import { lstatSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const FOLDER_PREFIX = 'annot-test-bytecode-';

const DAY_MS = 24 * 60 * 60 * 1000;
/** What is still in use is then simply made again. */
const MAX_AGE_MS = 14 * DAY_MS;

function isOlder(path: string, limitMs: number): boolean {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  return stats !== undefined && Date.now() - stats.mtimeMs > limitMs && stats.uid === (process.getuid?.() ?? stats.uid);
}

/** Each install of the runner and each version of Node leaves its own bytecode. Once a day, this removes what is old. */
export function pruneBytecode(folder: string): void {
  const mark = join(folder, 'pruned');
  try {
    if (lstatSync(mark, { throwIfNoEntry: false }) && !isOlder(mark, DAY_MS)) return;
    writeFileSync(mark, '');
    const siblings = readdirSync(dirname(folder)).filter((name) => name.startsWith(FOLDER_PREFIX));
    const paths = [
      ...readdirSync(folder).map((name) => join(folder, name)),
      ...siblings.map((name) => join(dirname(folder), name)),
    ];
    for (const path of paths)
      if (path !== folder && isOlder(path, MAX_AGE_MS)) rmSync(path, { recursive: true, force: true });
  } catch {
    // Another run may be doing the same.
  }
}
