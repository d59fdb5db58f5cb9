import { readdirSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { isWithin, projectPath } from '../../system/paths';
import { isCode, isDeclarationFile, isFile, statOf } from '../../system/files';
import { disk } from '../../system/real-fs';
import type { FileSelection } from '../../worker/channel/messages';
import { isLink } from '../changes/links';
import { UsageError } from '../exit-codes';
import { nearest } from '../nearest';
import type { Project } from '../options/project';
import type { Settings } from '../options/settings';
import { isLeftToOthers, ownersOf } from '../projects/membership';
import { Globs } from './globs';
import { BuildOutput, DEFAULT_TEST_FILES, defaultTestFiles, globFiles } from './project-files';

/** A part of a file, to run under one project. Its file and ids are as the run's events name them. */
export interface Selection extends FileSelection {
  readonly project: Project;
}

export interface FoundFiles {
  readonly selections: Selection[];
  /** Says which argument, or which default, matched no file. */
  readonly complaint?: string;
}

/** An empty file of such a name is a mistake, whichever glob took it. */
const TEST_NAME = /[._-](?:test|spec)\.\w+$/;

/** Tells apart the runs of one file under several projects. */
export function keyOf({ file, project }: { file: string; project?: Project | string }): string {
  const name = typeof project === 'object' ? project.name : project;
  return name === undefined ? file : `${file}::${name}`;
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

export function isWholeFile({ lines, ids }: FileSelection): boolean {
  return !lines && !ids;
}

/** As `annot-test cart` selects `test/ShoppingCart.test.ts`. */
export function withPathHolding(selections: readonly Selection[], text: string): Selection[] {
  const part = text.replaceAll(sep, '/').toLowerCase();
  return selections.filter(({ file }) => file.toLowerCase().includes(part));
}

function union(earlier: Selection | undefined, later: Selection): Selection {
  const { file, project } = later;
  if (!earlier) return later;
  if (earlier.mayBeHelper && later.mayBeHelper) return later;
  if (isWholeFile(earlier) || isWholeFile(later)) return { file, project };
  const both = [earlier, later];
  return { file, project, lines: both.flatMap(({ lines = [] }) => lines), ids: both.flatMap(({ ids = [] }) => ids) };
}

/** Reads the arguments. */
class Targets {
  private suite?: Selection[];

  constructor(private readonly settings: Settings) {}

  /** A real path wins over any other reading, since a file's name may hold brackets or a colon. */
  select(target: string): Selection[] {
    const { root, invocation } = this.settings;
    const isThere = (path: string | undefined): path is string => path !== undefined && isFile(resolve(root, path));
    if (isFile(resolve(root, target))) {
      if (isDeclarationFile(target)) return [];
      // Several files are most likely a glob that the shell has expanded, and an editor names what a glob has found.
      const isFromGlob = invocation.files.length > 1 || invocation.editor === true;
      if (isCode(target)) return this.named(target).map(({ file, project }) => this.whole(file, project, isFromGlob));
      throw new UsageError(`${target} is not TypeScript or JavaScript. Name a test file, a folder or a glob.`);
    }
    const [, fileOfId, idInFile] = /^(.+?)::(.*)$/s.exec(target) ?? [];
    if (isThere(fileOfId)) return this.byId(fileOfId, idInFile!);
    const [, fileOfLine, line] = /^(.+?):(\d+)(?::\d+)?$/s.exec(target) ?? [];
    if (isThere(fileOfLine))
      return this.named(fileOfLine).map((selection) => ({ ...selection, lines: [Number(line)] }));

    if (statOf(resolve(root, target))?.isDirectory()) return this.inFolder(disk.realpathSync(resolve(root, target)));
    if (fileOfId === undefined && /[*?[{(]/.test(target)) return this.byGlob(target);
    const found = withPathHolding((this.suite ??= this.inFolder(root)), target);
    if (found.length === 0) throw missingPath(root, target);
    return found;
  }

  private whole(path: string, project: Project, isByWideGlob: boolean): Selection {
    const file = projectPath(this.settings.root, path);
    return isByWideGlob && !TEST_NAME.test(file) ? { file, project, mayBeHelper: true } : { file, project };
  }

  private named(target: string): Selection[] {
    const { root, allProjects, projects } = this.settings;
    const path = resolve(root, target);
    const file = projectPath(root, disk.realpathSync(path));
    // A link to a file is a test of the project that the link lies in, as it is when a search finds it.
    const placed = join(disk.realpathSync(dirname(path)), basename(path));
    const isPlaced = isLink(placed) && ownersOf(placed, allProjects, allProjects).length > 0;
    return ownersOf(isPlaced ? placed : resolve(root, file), allProjects, projects).map((project) => ({
      file,
      project,
    }));
  }

  /** An id that names no project means the test in each. */
  private byId(target: string, idInFile: string): Selection[] {
    const { root, allProjects, projects, invocation } = this.settings;
    const file = projectPath(root, disk.realpathSync(resolve(root, target)));
    const own = allProjects.find(({ name, sharesFiles }) => sharesFiles && idInFile.startsWith(`${name}::`));
    if (own && !projects.includes(own)) return [];
    if (own && idInFile === `${own.name}::`) return [this.whole(resolve(root, file), own, invocation.editor === true)];
    if (own) return [{ file, project: own, ids: [`${file}::${idInFile}`] }];
    return this.named(target).map(({ project }) => ({
      file,
      project,
      ids: [`${file}::${project.sharesFiles ? `${project.name}::` : ''}${idInFile}`],
    }));
  }

  private byGlob(target: string): Selection[] {
    const { root, allProjects, projects } = this.settings;
    const globs = new Globs(root, [target.replaceAll(sep, '/')]);
    const { wide } = globs;
    return filesMatching({ ...projects[0]!, root, leftToOthers: [] }, globs).flatMap((path) =>
      ownersOf(path, allProjects, projects).flatMap((project) =>
        project.exclude.matches(path) ? [] : this.whole(path, project, wide.matches(path)),
      ),
    );
  }

  private inFolder(folder: string): Selection[] {
    return this.settings.projects.flatMap((project) => {
      const { wide } = project.include;
      return this.filesIn(project, folder)
        .filter((path) => !project.exclude.matches(path) && !isLeftToOthers(project, path))
        .map((path) => this.whole(path, project, wide.matches(path)));
    });
  }

  private filesIn(project: Project, folder: string): string[] {
    const { root, configFile, invocation } = this.settings;
    const { include, kind, reachesOut } = project;
    // A configuration above the root covers more than the root. One that was named says itself where its tests are.
    const isAtTop = kind !== 'alone' && (!configFile || dirname(configFile.path) === root);
    const isWhole = folder === root && (invocation.config !== undefined || isAtTop);
    if (include.isEmpty) {
      if (kind === 'alone') return defaultTestFiles(project, folder);
      if (isWhole || isWithin(project.root, folder)) return defaultTestFiles(project, project.root);
      return isWithin(folder, project.root) && !isLeftToOthers(project, folder)
        ? defaultTestFiles(project, folder)
        : [];
    }
    const isInReach = (path: string): boolean => kind === 'alone' || reachesOut || isWithin(path, project.root);
    return filesMatching(project, include).filter((path) => (isWhole || isWithin(path, folder)) && isInReach(path));
  }
}

/** The selected projects that lie wholly in a folder of the run, whether or not they have a test file. */
export function projectsInFolders({ root, configFile, invocation, projects }: Settings): Project[] {
  const isAtTop = !configFile || invocation.config !== undefined || dirname(configFile.path) === root;
  const folders = invocation.files.length > 0 ? invocation.files.map((target) => resolve(root, target)) : [root];
  return projects.filter((project) =>
    folders.some((folder) => (folder === root && isAtTop) || isWithin(project.root, folder)),
  );
}

export function describePatterns({ include, exclude }: Project): string {
  const unless = exclude.isEmpty ? '' : `, and not ${exclude.wanted.join(', ')}`;
  return (include.wanted.join(', ') || DEFAULT_TEST_FILES) + unless;
}

function complaintAbout(target: string, { root, projects }: Settings): string {
  const stats = statOf(resolve(root, target.replace(/::.*|(?::\d+)+$/s, '')));
  const place = target === '.' ? root : target;
  if (stats && projects[0]!.kind !== 'alone') {
    const names = projects.map(({ name }) => name).join(', ');
    return stats.isDirectory()
      ? `No test file of these projects was found in ${place}: ${names}. Check their \`include\` options.`
      : `${target} belongs to none of these projects: ${names}. Add it to one's \`include\` option.`;
  }
  return stats?.isDirectory()
    ? `No test file was found in ${place}. Test files match ${describePatterns(projects[0]!)}.\n` +
        'Name others as arguments or with the `include` option, or write a first one with annot-test init.'
    : `No test file matches ${target}. Check the glob.`;
}

/** Turns the arguments into files, in order of name. Throws for a path that does not exist. */
export function findFiles(settings: Settings): FoundFiles {
  const { root, invocation } = settings;
  const targets = new Targets(settings);
  const byKey = new Map<string, Selection>();
  // Unlike the option, the flag also leaves out a file that is named, as by a glob that the shell has expanded.
  const refused = new Globs(root, invocation.alsoExclude);
  let complaint: string | undefined;
  for (const target of invocation.files.length > 0 ? invocation.files : ['.']) {
    const selections = targets.select(target);
    for (const selection of selections.filter(({ file }) => !refused.matches(resolve(root, file))))
      byKey.set(keyOf(selection), union(byKey.get(keyOf(selection)), selection));
    if (selections.length === 0 && !isDeclarationFile(target)) complaint ??= complaintAbout(target, settings);
  }
  return { selections: [...byKey.keys()].sort().map((key) => byKey.get(key)!), complaint };
}
