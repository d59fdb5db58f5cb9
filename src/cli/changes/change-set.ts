import { basename, dirname, extname, sep } from 'node:path';
import { isCode, isFile, isInPackage, statOf } from '../../system/files';
import { DEFAULT_TEST_NAME } from '../files/project-files';
import type { GitChanges } from './git-changes';
import { isLink, realPathOf } from './links';
import { foldersAbove } from './tsconfig-chain';

const stemOf = (path: string): string => (isCode(path) || path.endsWith('.json') ? path.replace(/\.\w+$/, '') : path);

/** The changed files, in the forms in which code can refer to them. */
export class ChangeSet {
  /** Imports lead to real paths, so what a changed link now points to has changed for those who use the link. */
  readonly paths: readonly string[];
  private readonly own: ReadonlySet<string>;
  private readonly names: ReadonlySet<string>;

  constructor({ changed, visible }: GitChanges) {
    const targets = new Set(changed.filter(isLink).map(realPathOf));
    const hasFolder = [...targets].some((path) => statOf(path)?.isDirectory());
    const within = hasFolder ? [...visible].filter((path) => foldersAbove(path).some((one) => targets.has(one))) : [];
    this.own = new Set([...changed, ...targets, ...within.map(realPathOf)]);
    this.paths = [...this.own];
    const sources = this.paths.filter((path) => !DEFAULT_TEST_NAME.test(path));
    this.names = new Set([...this.paths.map(stemOf), ...sources.flatMap(foldersAbove)]);
  }

  /** No import is followed into a package, so nothing tells who uses such a link. */
  get linksToPackage(): boolean {
    return this.paths.some((path) => isInPackage(path + sep));
  }

  /** A folder can be a change too: a submodule, or the target of a link. */
  has(path: string): boolean {
    return this.own.has(path) || foldersAbove(path).some((folder) => this.own.has(folder));
  }

  /** Whether it is a changed file, with or without its extension, or a folder that holds one. */
  isNamedBy(path: string): boolean {
    return this.names.has(path) || this.names.has(stemOf(path));
  }
}

const WORDS = /[\p{L}\p{N}_-]+/gu;

/** Tells whether a source spells the name of one of these files, in a time that does not grow with their number. */
export function searchFor(paths: readonly string[]): (source: string) => boolean {
  const byFirstWord = new Map<string, Set<string>>();
  for (const path of paths) {
    // An import that found a file which is now gone may find another, as `./a` finds `a/index.ts` after `a.ts`.
    const name =
      isFile(path) || !isCode(path)
        ? basename(path)
        : `/${basename(path, extname(path)).replace(/^index$/, basename(dirname(path)))}`;
    const word = name.match(WORDS)?.[0] ?? '';
    byFirstWord.set(word, (byFirstWord.get(word) ?? new Set<string>()).add(name));
  }
  return (source) =>
    paths.length > 0 &&
    [...new Set(source.match(WORDS)), ''].some((word) =>
      [...(byFirstWord.get(word) ?? [])].some((name) => source.includes(name)),
    );
}
