import { isAbsolute, posix, resolve } from 'node:path';
import { projectPath } from '../../system/paths';
import { isFile } from '../../system/files';

const picomatch = (): typeof import('picomatch') => require('picomatch') as typeof import('picomatch');

/** Globs, with the folder that they were written for. One that starts with `!` takes away from the others. */
export class Globs {
  readonly wanted: readonly string[];
  private readonly unwanted: readonly string[];
  private matcher?: (file: string) => boolean;

  constructor(
    readonly folder: string,
    private readonly written: readonly string[],
  ) {
    const tidy = (glob: string): string =>
      posix.normalize(isAbsolute(glob) ? projectPath(folder, glob) : glob).replace(/\/$/, '');
    this.unwanted = written.filter((glob) => glob.startsWith('!')).map((glob) => tidy(glob.slice(1)));
    const wanted = written.filter((glob) => !glob.startsWith('!')).map(tidy);
    this.wanted = wanted.length === 0 && written.length > 0 ? ['.'] : wanted;
  }

  get isEmpty(): boolean {
    return this.wanted.length === 0;
  }

  /** Each wanted glob as a path without wildcards, and the rest. */
  get parts(): { base: string; rest: string }[] {
    return this.wanted.map((glob) => {
      const { base, glob: rest } = isFile(resolve(this.folder, glob))
        ? { base: glob, glob: '' }
        : picomatch().scan(glob, { unescape: true });
      return { base: resolve(this.folder, base), rest };
    });
  }

  /** The same globs, and others that were written for another folder. */
  with(folder: string, more: readonly string[]): Globs {
    const moved = more.map((glob) =>
      glob.replace(/^(!?)(.*)/s, (_, not: string, rest: string) => not + resolve(folder, rest)),
    );
    return new Globs(this.folder, [...this.written, ...moved]);
  }

  /** Whether a glob with `!` takes it away. */
  refuses(path: string): boolean {
    return new Globs(this.folder, this.unwanted).matches(path);
  }

  /** Those that say nothing of a file's name but its ending, such as `test/*.ts`. */
  get wide(): Globs {
    return new Globs(
      this.folder,
      this.wanted.filter((glob) => /(?:^|\/)\*+(?:\.[^./]*)?$/.test(glob)),
    );
  }

  /** A folder's name also matches all that is in the folder. */
  matches(path: string): boolean {
    if (this.isEmpty) return false;
    const withContents = (globs: readonly string[]): string[] =>
      globs.flatMap((glob) => (glob === '.' ? '**' : [glob, `${glob}/**`]));
    this.matcher ??= picomatch()(withContents(this.wanted), { dot: true, ignore: withContents(this.unwanted) });
    return this.matcher(projectPath(this.folder, path));
  }
}
