import { execFileSync } from 'node:child_process';
import { basename, dirname, extname, resolve } from 'node:path';
import { isCode, isFile } from '../../loader/files';
import { disk } from '../../system/real-fs';
import type { FileSelection } from '../../worker/channel/messages';
import { messageOf, UsageError } from '../exit-codes';
import type { Settings } from '../options/settings';
import { ImportGraph, type Reach } from './import-graph';

/** A change to one of these can change how any file loads. */
export const PROJECT_WIDE =
  /^(?:package(?:-lock)?\.json|npm-shrinkwrap\.json|yarn\.lock|pnpm-(?:lock|workspace)\.yaml|bun\.lockb?|[jt]sconfig.*\.json|\.env(?:\..*)?)$/;

function changedPaths(root: string, since: string | undefined): string[] {
  const git = (cwd: string, ...args: string[]): string =>
    execFileSync('git', args, { cwd, encoding: 'utf8', stdio: 'pipe', maxBuffer: 2 ** 30 }).replace(/\n$/, '');
  const attempt = (...args: string[]): string | undefined => {
    try {
      return git(root, ...args);
    } catch {
      return undefined;
    }
  };
  let top: string;
  try {
    top = disk.realpathSync(git(root, 'rev-parse', '--show-toplevel'));
  } catch (error) {
    const reason = String((error as { stderr?: string }).stderr || messageOf(error)).split('\n')[0];
    throw new UsageError(`${since ? '--since' : '--changed'} needs git, and a repository around ${root}. ${reason}`);
  }
  const commit = attempt('rev-parse', '--verify', '--quiet', `${since ?? 'HEAD'}^{commit}`);
  if (since && !commit) {
    throw new UsageError(`--since names '${since}', which git does not know. In a shallow clone, fetch it first.`);
  }
  // From the point where the branches parted, so that later work on the other branch is no change of ours.
  const base = commit && (attempt('merge-base', commit, 'HEAD') ?? commit);
  const tracked = base ? git(top, 'diff', '--name-only', '--no-renames', '-z', base, '--') : git(top, 'ls-files', '-z');
  const names = `${tracked}\0${git(top, 'ls-files', '--others', '--exclude-standard', '-z')}`.split('\0');
  return names.filter((name) => name !== '' && !/(?:^|\/)node_modules\//.test(name)).map((name) => resolve(top, name));
}

/** The test files that the changes affect, or may affect. */
export function onlyChanged(selections: readonly FileSelection[], settings: Settings): FileSelection[] {
  const { root, worker, configFile } = settings;
  const changed = changedPaths(root, settings.flags.since);
  if (changed.length === 0) return [];
  const graph = new ImportGraph(worker);
  const refs = [...worker.extensions, ...(worker.transform ? [worker.transform] : [])];
  const common = graph.reachOf([...worker.setup, ...refs.map(({ path }) => path)]);
  const reaches = selections.map(({ file }) => graph.reachOf([resolve(root, file)]));
  graph.save();

  // An import that found a file which is now gone may find another, as `./a` finds `a/index.ts` after `a.ts`.
  const nameIn = (path: string): string =>
    isFile(path) || !isCode(path)
      ? basename(path)
      : `/${basename(path, extname(path)).replace(/^index$/, basename(dirname(path)))}`;
  const unimported = changed.filter((path) => !graph.knows(path));
  const names = changed.map(nameIn);
  const isAffected = (reach: Reach): boolean =>
    reach.isOpenEnded ||
    changed.some((path) => reach.files.has(path)) ||
    (reach.readsFiles && unimported.length > 0) ||
    changed.some(
      (path, index) => (reach.readsFiles || !graph.knows(path) || !isCode(path)) && reach.mentions(names[index]!),
    );

  const isProjectWide = (path: string): boolean =>
    PROJECT_WIDE.test(basename(path)) || (configFile?.sources.includes(path) ?? false);
  if (changed.some(isProjectWide) || isAffected(common)) return [...selections];
  return selections.filter((_, index) => isAffected(reaches[index]!));
}
