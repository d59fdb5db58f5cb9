import { readdirSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { projectPath } from '../../system/paths';
import { isCode, isDeclarationFile, isFile, statOf } from '../../system/files';
import { disk } from '../../system/real-fs';
import type { FileSelection } from '../../worker/channel/messages';
import { UsageError } from '../exit-codes';
import { nearest } from '../nearest';
import type { Project } from '../options/project';
import type { Invocation } from '../options/run';
import { Globs } from './globs';
import { BuildOutput, DEFAULT_TEST_FILES, defaultTestFiles, globFiles } from './project-files';

export interface FoundFiles {
  readonly selections: FileSelection[];
  /** Says which argument, or which default, matched no file. */
  readonly complaint?: string;
}

/** An empty file of such a name is a mistake, whichever glob took it. */
const TEST_NAME = /[._-](?:test|spec)\.\w+$/;

function fileAt(root: string, path: string): string {
  return projectPath(root, disk.realpathSync(resolve(root, path)));
}

function filesIn(project: Project, invocation: Invocation, folder: string): string[] {
  const { root, include } = project;
  if (include.isEmpty) return defaultTestFiles(project, folder);
  // A configuration above the root covers more than the root. One that was named says itself where its tests are.
  const isWhole = folder === root && invocation.config !== undefined;
  return filesMatching(project, include).filter((path) => isWhole || path.startsWith(folder + sep));
}

export function filesMatching(project: Project, globs: Globs): string[] {
  const output = new BuildOutput(project);
  const found = globs.parts.flatMap(({ base, rest }) => {
    if (rest === '') return isFile(base) ? [base] : defaultTestFiles(project, base);
    const files = globFiles(base, [rest]).filter((file) => isCode(file) && !output.holds(base, file));
    return files.map((file) => join(base, file));
  });
  return found.filter((path) => globs.matches(path));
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

function wholeFile(file: string, isByWideGlob: boolean): FileSelection {
  return isByWideGlob && !TEST_NAME.test(file) ? { file, mayBeHelper: true } : { file };
}

/** A real path wins over any other reading, since a file's name may hold brackets or a colon. */
function selectionsOf(project: Project, invocation: Invocation, target: string): FileSelection[] {
  const { root } = project;
  const isThere = (path: string | undefined): path is string => path !== undefined && isFile(resolve(root, path));
  if (isFile(resolve(root, target))) {
    if (isDeclarationFile(target)) return [];
    // Several files are most likely a glob that the shell has expanded, and an editor names what a glob has found.
    const isFromGlob = invocation.files.length > 1 || invocation.editor === true;
    if (isCode(target)) return [wholeFile(fileAt(root, target), isFromGlob)];
    throw new UsageError(`${target} is not TypeScript or JavaScript. Name a test file, a folder or a glob.`);
  }
  const [, fileOfId, idInFile] = /^(.+?)(::.*)$/s.exec(target) ?? [];
  if (isThere(fileOfId)) return [{ file: fileAt(root, fileOfId), ids: [fileAt(root, fileOfId) + idInFile] }];
  const [, fileOfLine, line] = /^(.+?):(\d+)(?::\d+)?$/s.exec(target) ?? [];
  if (isThere(fileOfLine)) return [{ file: fileAt(root, fileOfLine), lines: [Number(line)] }];

  const isFolder = statOf(resolve(root, target))?.isDirectory();
  if (!isFolder && (fileOfId !== undefined || !/[*?[{(]/.test(target))) throw missingPath(root, target);
  const globs = isFolder ? project.include : new Globs(root, [target.replaceAll(sep, '/')]);
  const paths = isFolder
    ? filesIn(project, invocation, disk.realpathSync(resolve(root, target)))
    : filesMatching(project, globs);
  const { wide } = globs;
  return paths
    .filter((path) => !project.exclude.matches(path))
    .map((path) => wholeFile(projectPath(root, path), wide.matches(path)));
}

export function isWholeFile({ lines, ids }: FileSelection): boolean {
  return !lines && !ids;
}

function union(earlier: FileSelection | undefined, later: FileSelection): FileSelection {
  const { file } = later;
  if (!earlier) return later;
  if (earlier.mayBeHelper && later.mayBeHelper) return later;
  if (isWholeFile(earlier) || isWholeFile(later)) return { file };
  const both = [earlier, later];
  return { file, lines: both.flatMap(({ lines = [] }) => lines), ids: both.flatMap(({ ids = [] }) => ids) };
}

/** Turns the arguments into files, in order of name. Throws for a path that does not exist. */
export function findFiles(project: Project, invocation: Invocation): FoundFiles {
  const named = invocation.files;
  const byFile = new Map<string, FileSelection>();
  // Unlike the option, the flag also leaves out a file that is named, as by a glob that the shell has expanded.
  const refused = new Globs(project.root, invocation.alsoExclude);
  let complaint: string | undefined;
  for (const target of named.length > 0 ? named : ['.']) {
    const selections = selectionsOf(project, invocation, target);
    for (const selection of selections.filter(({ file }) => !refused.matches(resolve(project.root, file))))
      byFile.set(selection.file, union(byFile.get(selection.file), selection));
    if (selections.length > 0 || isDeclarationFile(target)) continue;
    const patterns = project.include.wanted.join(', ') || DEFAULT_TEST_FILES;
    const unless = project.exclude.isEmpty ? '' : `, and not ${project.exclude.wanted.join(', ')}`;
    const isFolder = statOf(resolve(project.root, target))?.isDirectory();
    complaint ??= isFolder
      ? `No test file was found in ${target === '.' ? project.root : target}. Test files match ${patterns}${unless}.\n` +
        'Name others as arguments or with the `include` option, or write a first one with annot-test init.'
      : `No test file matches ${target}. Check the glob.`;
  }
  return { selections: [...byFile.keys()].sort().map((file) => byFile.get(file)!), complaint };
}
