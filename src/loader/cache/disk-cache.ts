import { dirname, join } from 'node:path';
import type { CompileOutput } from '../compile/compile';
import { checksum } from '../files';
import { disk } from '../../system/real-fs';

export interface CacheEntry {
  output: CompileOutput;
  /** V8's bytecode. */
  codeCache?: Buffer;
}

const SECTION_COUNT = 7;
const HEADER_BYTES = 4 * (SECTION_COUNT + 1);

/** Creates the runner's own folder, which keeps itself out of version control. */
export function makeStateFolder(folder: string): void {
  disk.mkdirSync(folder, { recursive: true });
  try {
    disk.writeFileSync(join(folder, '.gitignore'), '*\n', { flag: 'wx' });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
}

/**
 * One file for each module: a checksum, the length of each section, then the sections. An entry holds the whole
 * source and all settings that it was made from, and is used only if they are identical, so it cannot be stale.
 */
export class DiskCache {
  private folderIsMade = false;

  constructor(private readonly folder: string) {}

  read(path: string, settingsKey: string, source: string): CacheEntry | undefined {
    let bytes: Buffer;
    try {
      bytes = disk.readFileSync(this.fileFor(path));
    } catch {
      return undefined;
    }
    if (bytes.length < HEADER_BYTES || bytes.readUInt32LE(0) !== checksum(bytes.subarray(4))) return undefined;

    let section = 0;
    let end = HEADER_BYTES;
    const next = (): Buffer => bytes.subarray(end, (end += bytes.readUInt32LE(4 * ++section)));
    if (next().toString() !== `${path}\0${settingsKey}` || next().toString() !== source) return undefined;
    const summary = JSON.parse(next().toString()) as CompileOutput['summary'];
    const output = { summary, code: next().toString(), factsJson: next().toString(), mapJson: next().toString() };
    const codeCache = next();
    return { output, codeCache: codeCache.length > 0 ? codeCache : undefined };
  }

  /** A cache that cannot be written only makes the next run slower, so failures are passed over. */
  write(path: string, settingsKey: string, source: string, { output, codeCache }: CacheEntry): void {
    const texts = [
      `${path}\0${settingsKey}`,
      source,
      JSON.stringify(output.summary),
      output.code,
      output.factsJson,
      output.mapJson,
    ];
    const sections = [...texts.map((text) => Buffer.from(text)), codeCache ?? Buffer.alloc(0)];
    const bytes = Buffer.concat([Buffer.alloc(HEADER_BYTES), ...sections]);
    sections.forEach((section, index) => bytes.writeUInt32LE(section.length, 4 * (index + 1)));
    bytes.writeUInt32LE(checksum(bytes.subarray(4)));

    const file = this.fileFor(path);
    try {
      if (!this.folderIsMade) {
        makeStateFolder(dirname(this.folder));
        disk.mkdirSync(this.folder, { recursive: true });
        this.folderIsMade = true;
      }
      // Another run may write the same entry at the same time. The checksum tells readers if that went wrong.
      disk.writeFileSync(file, bytes);
    } catch {
      this.folderIsMade = false;
    }
  }

  private fileFor(path: string): string {
    const stem = /[\w.-]{0,40}$/.exec(path.slice(-40))![0];
    return join(this.folder, `${checksum(path).toString(36)}-${stem}.bin`);
  }
}
