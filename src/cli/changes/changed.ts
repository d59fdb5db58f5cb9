import { basename, resolve } from 'node:path';
import { isCode } from '../../system/files';
import { snapshotPathOf } from '../../snapshots/snapshot-file';
import type { FileSelection } from '../../worker/channel/messages';
import type { Project } from '../options/project';
import { BuiltFiles } from '../files/built-files';
import { ChangeSet, searchFor } from './change-set';
import { readGitChanges } from './git-changes';
import { ImportGraph } from './import-graph';
import { isManualMock } from './mock-files';
import { changesTsconfig } from './tsconfig-chain';

/** A change to one of these can change how any file loads. */
export const PROJECT_WIDE =
  /^(?:package(?:-lock)?\.json|npm-shrinkwrap\.json|yarn\.lock|pnpm-(?:lock|workspace)\.yaml|bun\.lockb?|[jt]sconfig.*\.json|\.env(?:\..*)?)$/;

/** The test files that the changes affect, or may affect. */
export function onlyChanged(
  selections: readonly FileSelection[],
  project: Project,
  since: readonly string[],
): FileSelection[] {
  const { root, worker, configFile } = project;
  const git = readGitChanges(root, since);
  if (git.changed.length === 0) return [];
  const changes = new ChangeSet(git);
  const isProjectWide = (path: string): boolean =>
    PROJECT_WIDE.test(basename(path)) || isManualMock(path) || (configFile?.sources.includes(path) ?? false);
  if (changes.linksToPackage || changes.paths.some(isProjectWide)) return [...selections];

  const graph = new ImportGraph(worker, git.visible);
  const refs = [...worker.extensions, ...(worker.transform ? [worker.transform] : [])];
  const common = [
    ...worker.setup,
    ...worker.snapshots.serializers,
    ...worker.globalSetup,
    ...worker.globalTeardown,
    ...refs.map(({ path }) => path),
    ...graph.mocks.ofPackages,
  ];
  const tests = selections.map(({ file }) => resolve(root, file));
  graph.explore([...common, ...tests]);
  const imported = graph.importedBy([...common.filter((path) => !isManualMock(path)), ...tests]);
  const affected = findAffected(graph, imported, changes, new BuiltFiles(project, git));
  if (common.some(affected) || changesTsconfig(changes.paths, [...graph.nodes.keys()], worker.tsconfig))
    return [...selections];
  return selections.filter((_, index) => affected(tests[index]!) || changes.has(snapshotPathOf(tests[index]!)));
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
