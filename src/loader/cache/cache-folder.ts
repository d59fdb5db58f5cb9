import { basename, dirname, join, sep } from 'node:path';
import { disk } from '../../system/real-fs';
import { checksum, statOf } from '../../system/files';
import { makeStateFolder } from '../../system/state-folder';

const DAY_MS = 24 * 60 * 60 * 1000;
/** An entry that has not been written for this long is made again, if it is still needed. */
const MAX_AGE_MS = 30 * DAY_MS;
const PRUNED_MARK = 'pruned';
const { now } = Date;

/** A file holds a checksum, the number of its sections, the length of each, and then the sections. */
function unpack(bytes: Buffer): Buffer[] | undefined {
  if (bytes.length < 8 || bytes.readUInt32LE(0) !== checksum(bytes.subarray(4))) return undefined;
  const count = bytes.readUInt32LE(4);
  let end = 8 + 4 * count;
  if (end > bytes.length) return undefined;
  return Array.from({ length: count }, (_, index) => bytes.subarray(end, (end += bytes.readUInt32LE(8 + 4 * index))));
}

function pack(sections: readonly Buffer[]): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(8 + 4 * sections.length), ...sections]);
  bytes.writeUInt32LE(sections.length, 4);
  sections.forEach((section, index) => bytes.writeUInt32LE(section.length, 8 + 4 * index));
  bytes.writeUInt32LE(checksum(bytes.subarray(4)));
  return bytes;
}

function readSections(file: string): Buffer[] | undefined {
  try {
    return unpack(disk.readFileSync(file));
  } catch {
    return undefined;
  }
}

/** Keeps one entry, a list of sections, for each path. An entry is given back only for the key that it was made with. */
export class CacheFolder {
  private isMade = false;
  private isPruned = false;

  constructor(private readonly folder: string) {}

  read(path: string, key: string): Buffer[] | undefined {
    const sections = readSections(this.fileFor(path));
    return sections?.shift()?.toString() === `${path}\0${key}` ? sections : undefined;
  }

  /** A cache that cannot be written only makes the next run slower, so failures are passed over. */
  write(path: string, key: string, sections: readonly (Buffer | string)[]): void {
    const parts = [`${path}\0${key}`, ...sections].map((part) => (typeof part === 'string' ? Buffer.from(part) : part));
    try {
      if (!this.isMade) {
        makeStateFolder(dirname(this.folder));
        disk.mkdirSync(this.folder, { recursive: true });
        this.isMade = true;
      }
      // Another run may write the same entry at the same time. The checksum tells readers if that went wrong.
      disk.writeFileSync(this.fileFor(path), pack(parts));
    } catch {
      this.isMade = false;
    }
  }

  /** Once a day, removes the entries that are damaged, old, or made from a file that is gone. */
  prune(): void {
    if (this.isPruned) return;
    this.isPruned = true;
    const mark = join(this.folder, PRUNED_MARK);
    const ageOf = (file: string): number => now() - (statOf(file)?.mtimeMs ?? now());
    const isFirst = !statOf(mark);
    if (!isFirst && ageOf(mark) < DAY_MS) return;
    try {
      disk.writeFileSync(mark, '');
      for (const name of isFirst ? [] : disk.readdirSync(this.folder)) {
        const file = join(this.folder, name);
        const path = ageOf(file) < MAX_AGE_MS && readSections(file)?.[0]?.toString().split('\0')[0];
        if (name !== PRUNED_MARK && !(path && statOf(path))) disk.rmSync(file, { force: true, recursive: true });
      }
    } catch {
      // There is no cache yet, or it cannot be written.
    }
  }

  private fileFor(path: string): string {
    const stem = basename(path)
      .slice(-40)
      .replace(/[^\w.-]/g, '');
    return `${this.folder}${sep}${checksum(path).toString(36)}-${stem}.bin`;
  }
}
