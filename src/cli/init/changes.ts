import { existsSync } from 'node:fs';
import { writeUserFile } from '../../system/user-files';
import type { Told } from './told';

/** What init will write and say. Nothing happens before all is known, so a fault leaves the project as it was. */
export class Changes {
  /** By path. They may still be amended. */
  readonly configs = new Map<string, Told>();
  readonly manifests = new Map<string, string>();
  readonly lines: string[] = [];

  isFree(path: string): boolean {
    return !existsSync(path) && !this.configs.has(path);
  }

  say(...lines: readonly string[]): void {
    this.lines.push(...lines.filter((line) => !this.lines.includes(line)));
  }

  list(left: readonly string[], where = ''): void {
    if (left.length > 0) this.lines.push([`Could not carry over${where}:`, ...new Set(left)].join('\n  '));
  }

  include({ configs, manifests, lines }: Changes): void {
    for (const [path, options] of configs) this.configs.set(path, options);
    for (const [path, text] of manifests) this.manifests.set(path, text);
    this.say(...lines);
  }

  write(): void {
    for (const [path, options] of this.configs) writeUserFile(path, `${JSON.stringify(options, null, 2)}\n`, 'refuse');
    for (const [path, text] of this.manifests) writeUserFile(path, text);
  }
}
