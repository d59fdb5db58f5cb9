import { resolve } from 'node:path';
import { shuffled } from '../../system/shuffle';
import type { RunStarted } from '../../events/events';
import { describeShard } from '../../events/shards';
import { statOf } from '../../system/files';
import type { EngineSettings } from '../../worker/channel/messages';
import { UsageError } from '../exit-codes';
import type { Project } from '../options/project';
import type { Settings } from '../options/settings';
import { onlyChanged } from '../changes/changed';
import { findFiles, projectsInFolders, type Selection } from '../files/find-files';
import type { LastResults } from './last-results';
import { takeShard } from './shard';

/** The files of one run. */
export interface Plan {
  /** In order of name. */
  readonly selections: readonly Selection[];
  readonly shard?: RunStarted['shard'];
  /** Present where finding no test is no fault: what to say then. */
  readonly noteIfEmpty?: string;
  /** All test files of the project, unless an argument or `--config` may have chosen a part of them. */
  readonly suite?: readonly Selection[];
  /** Those whose coverage is looked at. The default is those that have a file here. */
  readonly projects?: readonly Project[];
  /** Whose types to check. A type error need not be near a test that runs. */
  readonly typed?: { readonly projects: readonly Project[]; readonly files: readonly Selection[] };
}

/** Among files this quick, it saves more to keep a worker in one project than to run the longest first. */
const QUICK_FILE_MS = 100;

export const NOTHING_FAILED = 'Nothing to run: no test failed when it last ran.';

export function hasFilter({ tags, excludeTags, grep }: EngineSettings): boolean {
  return tags.length + excludeTags.length + grep.length > 0;
}

export function projectsOf(selections: readonly Selection[]): Project[] {
  return [...new Set(selections.map(({ project }) => project))];
}

export function planRun(settings: Settings, lastResults: LastResults): Plan {
  const { invocation, shard, passWithNoTests } = settings;
  const { flags, since } = invocation;
  const found = findFiles(settings);
  if (found.complaint && !passWithNoTests) throw new UsageError(found.complaint);
  let { selections } = found;
  let noteIfEmpty = passWithNoTests ? 'No test was selected.' : undefined;

  if (flags.changed || since.length > 0) {
    selections = onlyChanged(selections, settings);
    noteIfEmpty = `Nothing to run: no test is affected by ${since.length > 0 ? `changes since ${since.join(' or ')}` : 'uncommitted changes'}.`;
  }
  if (flags.failed && selections.length > 0) {
    selections = lastResults.onlyFailed(selections);
    noteIfEmpty = NOTHING_FAILED;
  }
  const isNarrowed = (flags.files ?? (flags.config || undefined) ?? flags.project) !== undefined;
  const suite = isNarrowed ? undefined : found.selections;
  const isAlone = settings.projects.length === 1;
  const reached = new Set([...projectsOf(found.selections), ...projectsInFolders(settings)]);
  const asked = settings.projects.filter((project) => isAlone || reached.has(project));
  const projects = isAlone || selections === found.selections ? asked : projectsOf(selections);
  const typed = { projects: asked, files: isAlone ? selections : found.selections };
  if (!shard) return { selections, noteIfEmpty, suite, projects, typed };
  const taken = takeShard(selections, shard, settings);
  if (shard.count > 1)
    noteIfEmpty ??= `Nothing to run: ${describeShard(shard)} ${shard.also ? 'hold' : 'holds'} no test.`;
  return { selections: taken.selections, shard: { ...shard, suite: taken.suite }, noteIfEmpty, suite, projects, typed };
}

/** With several workers, the longest files go first, so that none is left running alone at the end. */
export function inRunningOrder(
  { selections }: Plan,
  settings: Settings,
  lastResults: LastResults,
): readonly Selection[] {
  const { shuffle, seed } = settings;
  if (shuffle) return shuffled(selections, seed, 'files');
  if (settings.workers === 1 || selections.length <= settings.workers) return selections;
  const quickMs = settings.projects.length > 1 ? QUICK_FILE_MS : 0;
  const weighed = selections.map((selection) => {
    const durationMs = lastResults.durationOf(selection);
    // A file that has never run may be the longest of all. Among such files, size is the only guide.
    const weight = durationMs ?? 2 ** 32 + (statOf(resolve(settings.root, selection.file))?.size ?? 0);
    return { selection, weight: Math.max(weight, quickMs), place: settings.projects.indexOf(selection.project) };
  });
  return weighed
    .sort((left, right) => right.weight - left.weight || left.place - right.place)
    .map(({ selection }) => selection);
}
