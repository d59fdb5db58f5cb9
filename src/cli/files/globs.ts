import { isAbsolute, posix, resolve } from 'node:path';
import { projectPath } from '../../system/paths';
import { isFile } from '../../system/files';
import { inEitherCase, spelledAsOnDisk, withSlashes } from '../../system/spelling';
import { expressionMatcher, fixedFolderOf, isExpression, spellPattern } from './path-expressions';

const picomatch = (): typeof import('picomatch') => require('picomatch') as typeof import('picomatch');

function matcherOf(patterns: readonly string[]): (file: string) => boolean {
  const matchers = patterns.filter(isExpression).map(expressionMatcher);
  const globs = patterns.filter((it) => !isExpression(it)).flatMap((it) => (it === '.' ? '**' : [it, `${it}/**`]));
  if (globs.length > 0) matchers.push(picomatch()(globs.map(inEitherCase), { dot: true }));
  return (file) => matchers.some((matches) => matches(file));
}

const relativeTo = (folder: string, glob: string): string =>
  isAbsolute(glob) ? projectPath(folder, glob) : withSlashes(glob);

/**
 * Globs and regular expressions, with the folder that they were written for. One that starts with `!` takes away from
 * the others.
 */
export class Globs {
  readonly wanted: readonly string[];
  private readonly unwanted: readonly string[];
  private readonly written: readonly string[];
  private matcher?: (file: string) => boolean;

  constructor(
    readonly folder: string,
    patterns: readonly (string | RegExp)[],
  ) {
    const written = (this.written = patterns.map(spellPattern));
    const tidy = (glob: string): string =>
      isExpression(glob) ? glob : spelledAsOnDisk(folder, posix.normalize(relativeTo(folder, glob)).replace(/\/$/, ''));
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
      if (isExpression(glob)) return { base: resolve(this.folder, fixedFolderOf(glob)), rest: '**/*' };
      const { base, glob: rest } = isFile(resolve(this.folder, glob))
        ? { base: glob, glob: '' }
        : picomatch().scan(glob, { unescape: true });
      return { base: resolve(this.folder, base), rest };
    });
  }

  /** The same globs, and others that were written for another folder. */
  with(folder: string, more: readonly string[]): Globs {
    const moved = more.map((glob) =>
      glob.replace(
        /^(!?)(.*)/s,
        (_, not: string, rest: string) =>
          not + (isExpression(rest) ? rest : posix.join(projectPath(this.folder, folder), relativeTo(folder, rest))),
      ),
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
      this.wanted.filter((glob) => !isExpression(glob) && /(?:^|\/)\*+(?:\.[^./]*)?$/.test(glob)),
    );
  }

  /** A folder's name also matches all that is in the folder. */
  matches(path: string): boolean {
    if (this.isEmpty) return false;
    if (!this.matcher) {
      const [isWanted, isUnwanted] = [matcherOf(this.wanted), matcherOf(this.unwanted)];
      this.matcher = (file) => isWanted(file) && !isUnwanted(file);
    }
    return this.matcher(projectPath(this.folder, path));
  }
}
