import { basename, dirname, extname, resolve } from 'node:path';
import { isCode, isFile } from '../../system/files';
import { snapshotPathOf } from '../../snapshots/snapshot-file';
import type { FileSelection } from '../../worker/channel/messages';
import type { Settings } from '../options/settings';
import { BuiltFiles } from '../files/built-files';
import { readGitChanges } from './git-changes';
import { ImportGraph, type Reach } from './import-graph';
import { changesTsconfig } from './tsconfig-chain';

/** A change to one of these can change how any file loads. */
export const PROJECT_WIDE =
  /^(?:package(?:-lock)?\.json|npm-shrinkwrap\.json|yarn\.lock|pnpm-(?:lock|workspace)\.yaml|bun\.lockb?|[jt]sconfig.*\.json|\.env(?:\..*)?)$/;

/** It is loaded in the place of another module, so no import names it. */
const MANUAL_MOCK = /[\\/]__mocks__[\\/]/;

/** The test files that the changes affect, or may affect. */
export function onlyChanged(selections: readonly FileSelection[], settings: Settings): FileSelection[] {
  const { root, worker, configFile } = settings;
  const changes = readGitChanges(root, settings.since);
  const { changed } = changes;
  if (changed.length === 0) return [];
  const graph = new ImportGraph(worker);
  const refs = [...worker.extensions, ...(worker.transform ? [worker.transform] : [])];
  const common = graph.reachOf([
    ...worker.setup,
    ...worker.snapshots.serializers,
    ...worker.globalSetup,
    ...worker.globalTeardown,
    ...refs.map(({ path }) => path),
  ]);
  const reaches = selections.map(({ file }) => graph.reachOf([resolve(root, file)]));
  graph.save();

  // An import that found a file which is now gone may find another, as `./a` finds `a/index.ts` after `a.ts`.
  const nameIn = (path: string): string =>
    isFile(path) || !isCode(path)
      ? basename(path)
      : `/${basename(path, extname(path)).replace(/^index$/, basename(dirname(path)))}`;
  const unimported = changed.filter((path) => !graph.knows(path));
  const names = changed.map(nameIn);
  const changedSet = new Set(changed);
  const built = new BuiltFiles(settings, changes);
  const isAffected = (reach: Reach): boolean =>
    reach.isOpenEnded ||
    [...reach.files].some((path) => changedSet.has(path) || built.mayBeOutdated(path)) ||
    (reach.readsFiles && unimported.length > 0) ||
    changed.some(
      (path, index) => (reach.readsFiles || !graph.knows(path) || !isCode(path)) && reach.mentions(names[index]!),
    );

  const isProjectWide = (path: string): boolean =>
    PROJECT_WIDE.test(basename(path)) || MANUAL_MOCK.test(path) || (configFile?.sources.includes(path) ?? false);
  if (changed.some(isProjectWide) || changesTsconfig(changed, graph.files, worker.tsconfig) || isAffected(common))
    return [...selections];
  return selections.filter(
    ({ file }, index) => isAffected(reaches[index]!) || changedSet.has(snapshotPathOf(resolve(root, file))),
  );
}
