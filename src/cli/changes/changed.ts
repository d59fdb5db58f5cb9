import { basename, dirname, resolve } from 'node:path';
import { isCode, isFile } from '../../system/files';
import { isWithin } from '../../system/paths';
import { snapshotPathOf } from '../../snapshots/snapshot-file';
import { isConfigName } from '../options/config-file';
import type { Project } from '../options/project';
import type { Settings } from '../options/settings';
import { reaches } from '../projects/membership';
import type { Selection } from '../files/find-files';
import { BuiltFiles } from '../files/built-files';
import { ChangeSet, searchFor } from './change-set';
import { readGitChanges } from './git-changes';
import { ImportGraph } from './import-graph';
import { isManualMock } from './mock-files';
import { changesTsconfig } from './tsconfig-chain';

/** A change to one of these can change how any file loads. */
export const PROJECT_WIDE =
  /^(?:package(?:-lock)?\.json|npm-shrinkwrap\.json|yarn\.lock|pnpm-(?:lock|workspace)\.yaml|bun\.lockb?|[jt]sconfig.*\.json|\.env(?:\..*)?)$/;

/** What is loaded for every test file of a project. */
function commonFilesOf({ worker }: Project): string[] {
  const refs = [...worker.extensions, ...(worker.transform ? [worker.transform] : [])];
  return [
    ...worker.setup,
    ...worker.snapshots.serializers,
    ...worker.globalSetup,
    ...worker.globalTeardown,
    ...refs.map(({ path }) => path),
  ];
}

/** The test files that the changes affect, or may affect. */
export function onlyChanged(selections: readonly Selection[], settings: Settings): Selection[] {
  const { root, invocation, allProjects } = settings;
  const git = readGitChanges(root, invocation.since);
  if (git.changed.length === 0) return [];
  const changes = new ChangeSet(git);
  const wide = changes.paths.filter((path) => PROJECT_WIDE.test(basename(path)) || isManualMock(path));
  // The files beside a configuration that is gone now run under another.
  const goneConfigs = changes.paths.filter((path) => isConfigName(basename(path)) && !isFile(path));
  const hasLostConfig = ({ file }: Selection): boolean =>
    goneConfigs.some((path) => isWithin(resolve(root, file), dirname(path)));
  const isWhollyAffected = (project: Project, files: readonly string[]): boolean =>
    changes.linksToPackage ||
    project.settingFiles.some((path) => changes.paths.includes(path)) ||
    wide.some((path) => reaches(path, project, files));

  const whole = settings.projects.filter((project) => isWhollyAffected(project, []));
  const affected = new Set(selections.filter((one) => whole.includes(one.project) || hasLostConfig(one)));
  const others = selections.filter((selection) => !affected.has(selection));
  // A file whose use is known is not what a test reads by a name that it computes.
  const imported = new Set(allProjects.flatMap((project) => [...project.settingFiles, ...commonFilesOf(project)]));
  if (allProjects.length > 1) for (const path of [...wide, ...goneConfigs]) imported.add(path);
  const explored = [...new Set(others.map(({ project }) => project))].map((project) => {
    const graph = new ImportGraph(project.worker, git.visible);
    const own = others.filter((selection) => selection.project === project);
    const [common, tests] = [commonFilesOf(project), own.map(({ file }) => resolve(root, file))];
    const mocks = graph.mocks.ofPackages.filter((mock) => reaches(mock, project, []));
    graph.explore([...common, ...mocks, ...tests]);
    for (const path of graph.importedBy([...common, ...tests])) imported.add(path);
    return { project, graph, own, common: [...common, ...mocks], tests };
  });
  for (const { project, graph, own, common, tests } of explored) {
    const isAffected = findAffected(graph, imported, changes, new BuiltFiles(project, git));
    const files = [...graph.nodes].flatMap(([path, { isFolder }]) => (isFolder ? [] : path));
    const isWhole =
      isWhollyAffected(project, files) ||
      common.some(isAffected) ||
      changesTsconfig(changes.paths, files, project.worker.tsconfig);
    for (const [index, test] of tests.entries())
      if (isWhole || isAffected(test) || changes.has(snapshotPathOf(test))) affected.add(own[index]!);
  }
  return selections.filter((selection) => affected.has(selection));
}

/** Works back from the changes, since working forward from each test file would cross a shared index once for each. */
function findAffected(
  graph: ImportGraph,
  imported: ReadonlySet<string>,
  changes: ChangeSet,
  built: BuiltFiles,
): (path: string) => boolean {
  const hasUnimported = changes.paths.some((path) => !imported.has(path));
  const spellsData = searchFor(changes.paths.filter((path) => !imported.has(path) || !isCode(path)));
  const spellsAny = searchFor(changes.paths);
  const touched = graph.leadingTo(
    (node, path) =>
      node.isOpenEnded ||
      changes.has(path) ||
      (!node.isFolder && (imported.has(path) || isCode(path)) && built.mayBeOutdated(path)) ||
      (node.readsFiles && hasUnimported) ||
      node.spells.some((spelled) => changes.isNamedBy(spelled)) ||
      spellsData(node.source),
  );
  // One file may spell the name of a module, and another read it.
  const reading = graph.leadingTo(({ readsFiles }) => readsFiles);
  const spelling = graph.leadingTo(({ source }) => reading.size > 0 && spellsAny(source));
  return (path) => touched.has(path) || (reading.has(path) && spelling.has(path));
}
