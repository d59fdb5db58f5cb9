import { readdirSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { projectPath } from '../../engine/paths';
import { disk, isCode, isDeclarationFile, isFile, statOf } from '../../loader/files';
import type { FileSelection } from '../../worker/messages';
import { UsageError } from '../exit-codes';
import { nearest } from '../nearest';
import type { Settings } from '../options/settings';
import { BuildOutput, DEFAULT_TEST_FILES, defaultTestFiles, globFiles, matcherOf } from './project-files';

export interface FoundFiles {
  readonly selections: FileSelection[];
  /** Says which argument, or which default, matched no file. */
  readonly complaint?: string;
}

function fileAt(root: string, path: string): string {
  return projectPath(root, disk.realpathSync(resolve(root, path)));
}

function filesIn(settings: Settings, folder: string): string[] {
  const { root, include } = settings;
  if (include.length === 0) {
    return defaultTestFiles(settings, folder).map((file) => projectPath(root, join(folder, file)));
  }
  const isFolder = (glob: string): boolean => statOf(resolve(root, glob))?.isDirectory() ?? false;
  const globs = include.map((glob) => (isFolder(glob) ? `${glob}/${DEFAULT_TEST_FILES}` : glob));
  // A configuration above the root covers more than the root. One that was named says itself where its tests are.
  const isWhole = folder === root && settings.flags.config !== undefined;
  return filesMatching(settings, globs).filter((file) => isWhole || resolve(root, file).startsWith(folder + sep));
}

function filesMatching(settings: Settings, globs: readonly string[]): string[] {
  const { root } = settings;
  const { scan } = require('picomatch') as typeof import('picomatch');
  const output = new BuildOutput(settings);
  const negated = globs.filter((glob) => glob.startsWith('!'));
  const isNegated = matcherOf(negated.map((glob) => glob.slice(1)));
  const found = globs
    .filter((glob) => !negated.includes(glob))
    .flatMap((written) => {
      const { base, glob, isGlob } = scan(written, { unescape: true });
      const folder = resolve(root, base);
      if (!isGlob) return isFile(folder) ? [folder] : [];
      const files = globFiles(folder, [glob]).filter((file) => isCode(file) && !output.holds(folder, file));
      return files.map((file) => join(folder, file));
    });
  return found.map((path) => projectPath(root, path)).filter((file) => !isNegated(file));
}

function missingPath(root: string, target: string): UsageError {
  const path = resolve(root, target.replace(/::.*|(?::\d+)+$/s, ''));
  const siblings = statOf(dirname(path))?.isDirectory() ? readdirSync(dirname(path)) : [];
  const meant = nearest(
    basename(path),
    siblings.filter((name) => name[0] === basename(path)[0]),
  );
  const remedy = meant ? `Did you mean ${projectPath(root, join(dirname(path), meant))}?` : 'Check the path.';
  return new UsageError(`There is no file or folder ${target}. ${remedy} To select tests by name, use --grep.`);
}

/** A real path wins over any other reading, since a file's name may hold brackets or a colon. */
function selectionsOf(settings: Settings, target: string): FileSelection[] {
  const { root } = settings;
  const asGlob = target.replaceAll(sep, '/');
  const isThere = (path: string | undefined): path is string => path !== undefined && isFile(resolve(root, path));
  if (isThere(target)) {
    if (isDeclarationFile(target)) return [];
    if (isCode(target)) return [{ file: fileAt(root, target) }];
    throw new UsageError(`${target} is not TypeScript or JavaScript. Name a test file, a folder or a glob.`);
  }
  const [, fileOfId, idInFile] = /^(.+?)(::.*)$/s.exec(target) ?? [];
  if (isThere(fileOfId)) return [{ file: fileAt(root, fileOfId), ids: [fileAt(root, fileOfId) + idInFile] }];
  const [, fileOfLine, line] = /^(.+?):(\d+)(?::\d+)?$/s.exec(target) ?? [];
  if (isThere(fileOfLine)) return [{ file: fileAt(root, fileOfLine), lines: [Number(line)] }];

  const isFolder = statOf(resolve(root, target))?.isDirectory();
  if (!isFolder && (fileOfId !== undefined || !/[*?[{(]/.test(target))) throw missingPath(root, target);
  const files = isFolder
    ? filesIn(settings, disk.realpathSync(resolve(root, target)))
    : filesMatching(settings, [asGlob]);
  const isExcluded = matcherOf(settings.exclude);
  return files.filter((file) => !isExcluded(file)).map((file) => ({ file }));
}

export function isWholeFile({ lines, ids }: FileSelection): boolean {
  return !lines && !ids;
}

function union(earlier: FileSelection | undefined, later: FileSelection): FileSelection {
  const { file } = later;
  if (!earlier) return later;
  if (isWholeFile(earlier) || isWholeFile(later)) return { file };
  const both = [earlier, later];
  return { file, lines: both.flatMap(({ lines = [] }) => lines), ids: both.flatMap(({ ids = [] }) => ids) };
}

/** Turns the arguments into files, in order of name. Throws for a path that does not exist. */
export function findFiles(settings: Settings): FoundFiles {
  const named = [settings.flags.files ?? []].flat();
  const byFile = new Map<string, FileSelection>();
  let complaint: string | undefined;
  for (const target of named.length > 0 ? named : ['.']) {
    const selections = selectionsOf(settings, target);
    for (const selection of selections) byFile.set(selection.file, union(byFile.get(selection.file), selection));
    if (selections.length > 0 || isDeclarationFile(target)) continue;
    const patterns = settings.include.join(', ') || DEFAULT_TEST_FILES;
    const isFolder = statOf(resolve(settings.root, target))?.isDirectory();
    complaint ??= isFolder
      ? `No test file was found in ${target === '.' ? settings.root : target}. Test files match ${patterns}.\n` +
        'Name others as arguments or with the `include` option, or write a first one with annot-test init.'
      : `No test file matches ${target}. Check the glob.`;
  }
  return { selections: [...byFile.keys()].sort().map((file) => byFile.get(file)!), complaint };
}
