import { resolve } from 'node:path';
import { eventOf, measuredIn, type Measured } from '../../coverage/measured-file';
import { mergeCoverage } from '../../coverage/merge';
import { projectPath } from '../../system/paths';
import { EVENT_FORMAT_VERSION, type RunEvent, type RunFinished, type RunStarted } from '../../events/events';
import type { Relocation } from '../../events/relocation';
import { partsOf } from '../../events/shards';
import { checksum, isFile, statOf } from '../../system/files';
import { DiffGate } from '../coverage/diff-gate';
import { CoverageMeasure } from '../coverage/measure';
import { clearCoverageReports, isGated, outdatedFiles, reportCoverage } from '../coverage/report';
import { isCoverageChosen } from '../coverage/sources';
import { readEvents } from '../event-file';
import { EXIT_INTERRUPTED, EXIT_MISUSED, UsageError } from '../exit-codes';
import type { Settings } from '../options/settings';
import { relocationOf } from '../projects/saved-runs';
import { topAbove } from '../projects/workspace';
import { RunReport } from '../report/run-report';
import { globFiles } from '../files/project-files';

/** What must be known of a saved run before any of it is replayed. */
interface SavedRun {
  readonly path: string;
  readonly name: string;
  readonly started: RunStarted;
  readonly finished: RunFinished;
  readonly coverage?: Measured;
  /** The way from here to where it was made, which may be empty. */
  readonly folder: string;
  readonly moved: Relocation;
  readonly warnings: readonly string[];
}

/** A shell on Windows, or quotes, leave a glob to us. */
function pathsOf({ root, invocation }: Settings): string[] {
  const named = invocation.files;
  if (named.length === 0) throw new UsageError('annot-test merge needs event files. Write them with -r json=FILE.');
  return named.flatMap((target) => {
    const path = resolve(root, target);
    if (isFile(path)) return [path];
    const found = statOf(path)?.isDirectory()
      ? globFiles(path, ['**/*.jsonl']).map((file) => resolve(path, file))
      : globFiles(root, [target]);
    if (found.length === 0) throw new UsageError(`There is no event file ${target}. Check its path.`);
    return found.map((file) => resolve(root, file));
  });
}

function survey(path: string, settings: Settings): SavedRun {
  const { root } = settings;
  const run: Partial<{ -readonly [Key in keyof SavedRun]: SavedRun[Key] }> = { path, name: projectPath(root, path) };
  for (const event of readEvents(path, root)) {
    if (event.type === 'run-started') Object.assign(run, relocationOf(event, path, settings));
    const moved = run.moved!.event(event);
    if (moved.type === 'run-started') run.started = moved;
    else if (moved.type === 'run-finished') run.finished = moved;
    else if (moved.type === 'coverage-counted' || moved.type === 'coverage-collected') run.coverage = measuredIn(moved);
  }
  return run as SavedRun;
}

/** The same for a copy of a run, and among those of any merge that holds it. */
function namesOf({ started, finished }: SavedRun): string[] {
  return started.mergedFrom ?? [`${started.startedAt} ${checksum(JSON.stringify([started, finished])).toString(36)}`];
}

function faultsOf(runs: readonly SavedRun[]): string[] {
  const faults = runs
    .filter(({ finished }) => finished.exitCode === EXIT_INTERRUPTED)
    .map(({ name }) => `${name} was cut short: its run was interrupted. Run it again.`);
  const seen = new Map<string, SavedRun>();
  const suites = new Map<string, { count: number; runs: SavedRun[] }>();
  for (const run of runs) {
    const { shard } = run.started;
    const keyOf = (index: number): string => JSON.stringify([run.folder, shard!.suite, shard!.count, index]);
    const parts = shard ? partsOf(shard) : [];
    const what = shard
      ? `Shard ${parts.find((index) => seen.has(keyOf(index))) ?? shard.index}/${shard.count}`
      : 'One run';
    const keys = [...namesOf(run), ...parts.map(keyOf)];
    const twin = keys.map((key) => seen.get(key)).find(Boolean);
    if (twin) faults.push(`${what} is repeated: it is in ${twin.name} and in ${run.name}. Leave one out.`);
    for (const key of keys) seen.set(key, run);
    if (!shard) continue;
    const suiteKey = `${run.folder}/${shard.suite}/${shard.count}`;
    if (!suites.get(suiteKey)?.runs.push(run)) suites.set(suiteKey, { count: shard.count, runs: [run] });
  }

  const incomplete = [...suites.values()].flatMap(({ count, runs: present }) => {
    const all = Array.from({ length: count }, (_, position) => position + 1);
    const missing = all.filter((index) => !present.some(({ started }) => partsOf(started.shard!).includes(index)));
    const list = missing
      .slice(0, 20)
      .map((index) => `${index}/${count}`)
      .join(', ');
    const beside = present.map(({ name }) => name).join(', ');
    return missing.length === 0
      ? []
      : `${missing.length > 1 ? `Shards ${list} are` : `Shard ${list} is`} missing beside ${beside}.`;
  });
  const remedy =
    incomplete.length > 1
      ? 'These shards are of different runs. Give every shard the same checkout, count, filters and --durations.'
      : 'Give merge the event file of every shard.';
  return incomplete.length === 0 ? faults : [...faults, ...incomplete, remedy];
}

function mergedStart(runs: readonly SavedRun[], root: string): RunStarted {
  const seeds = new Set(runs.map(({ started }) => started.seed));
  return {
    type: 'run-started',
    version: EVENT_FORMAT_VERSION,
    startedAt: runs.map(({ started }) => started.startedAt).sort()[0]!,
    files: [...new Set(runs.flatMap(({ started }) => started.files))].sort(),
    folder: projectPath(topAbove(root) ?? root, root) || undefined,
    mergedFrom: runs.flatMap(namesOf),
    seed: seeds.size === 1 ? [...seeds][0] : undefined,
  };
}

/** For each gate, what runs at the top kept for it, and what was run in its own folder. */
function coverageByProject(runs: readonly SavedRun[], { gates }: Settings): Measured['byProject'] {
  const entries = gates.flatMap(({ name, folder }) => {
    const parts = runs.map(
      ({ coverage, folder: madeIn }) =>
        coverage!.byProject?.[name] ?? (madeIn !== '' && madeIn === folder ? coverage!.files : undefined),
    );
    return parts.some(Boolean)
      ? [[name, mergeCoverage(structuredClone(parts.flatMap((part) => part ?? [])))] as const]
      : [];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** Whatever the configuration says now, saved counts are of the provider that made them. */
function providerOf(runs: readonly SavedRun[], { invocation }: Settings): Measured['provider'] {
  const { provider } = runs[0]!.coverage!;
  const counted = `${runs[0]!.name} was counted by ${provider}`;
  const other = runs.find(({ coverage }) => coverage!.provider !== provider);
  if (other) {
    const remedy = 'Run all of them with one --coverage-provider, or merge with --no-coverage.';
    throw new UsageError(
      `Coverage cannot be merged: ${counted}, and ${other.name} by ${other.coverage!.provider}. ${remedy}`,
    );
  }
  const asked = invocation.flags.coverageProvider ?? provider;
  if (asked === provider) return provider;
  throw new UsageError(
    `--coverage-provider is ${asked}, but ${counted}. Leave the flag out, or run the tests with it.`,
  );
}

/** Gives the coverage to report anew, or else the reason why that cannot be done. */
function coverageOf(runs: readonly SavedRun[], settings: Settings): Measured | string {
  const without = runs.find(({ coverage }) => !coverage);
  if (without) return `${without.name} holds no coverage. Run its tests with --coverage.`;
  const provider = providerOf(runs, settings);
  const files = runs
    .flatMap(({ coverage }) => coverage!.files)
    .filter(({ file }) => isCoverageChosen(settings, resolve(settings.root, file)));
  const [outdated] = outdatedFiles(files, settings.root);
  if (outdated === undefined)
    return { provider, files: mergeCoverage(files), byProject: coverageByProject(runs, settings) };
  return `Coverage cannot be merged: ${outdated} is absent, or is not the file that was measured. Merge in a checkout of the same commit.`;
}

/** A changed source that no saved run counts is newer than they are, or of a project that ran no test. */
async function checkChangedLines(
  gate: DiffGate,
  saved: Measured,
  runs: readonly SavedRun[],
  settings: Settings,
  report: RunReport,
): Promise<void> {
  const tests = runs.flatMap(({ started }) => started.files.map((file) => ({ file })));
  const missing = gate.measureMissing(saved, new CoverageMeasure(settings, [], tests), report);
  if (missing.length > 0) {
    const names = missing.map(({ file }) => file).join(', ');
    const remedy = 'Merge a run that does, or give merge a --coverage-exclude.';
    report.notify('warning', `No saved run counts ${names}, which the branch has changed. ${remedy}`);
  }
  await gate.check([...saved.files, ...missing], report);
}

async function replay(runs: readonly SavedRun[], settings: Settings, report: RunReport): Promise<void> {
  const { isOn } = settings.coverage;
  const wantsCoverage = settings.invocation.flags.coverage !== false && (isOn || runs.some(({ coverage }) => coverage));
  const coverage = wantsCoverage ? coverageOf(runs, settings) : undefined;
  const diffGate = typeof coverage === 'object' ? DiffGate.open(settings) : undefined;
  const isReplaced = (event: RunEvent): boolean =>
    event.type.startsWith('run-') ||
    (event.type.startsWith('coverage-') && (typeof coverage === 'object' || runs.length > 1)) ||
    (event.type === 'use-cases-checked' && settings.useCases.length > 0) ||
    (event.type === 'notice' && event.level === 'info' && runs.length > 1);

  report.emit(mergedStart(runs, settings.root));
  for (const warning of new Set(runs.flatMap(({ warnings }) => warnings))) report.notify('warning', warning);
  for (const { path, finished, moved } of runs) {
    for (const event of readEvents(path, settings.root)) if (!isReplaced(event)) report.emit(moved.event(event));
    report.raiseExitCode(finished.exitCode);
  }
  // With no file between them, the runs had nothing to do and said so, as after --since.
  if (report.testCount === 0 && !settings.passWithNoTests && runs.some(({ started }) => started.files.length > 0)) {
    report.fail(
      EXIT_MISUSED,
      'No test was selected in any of these runs. Check their filters, or allow this with --pass-with-no-tests.',
    );
  }
  // A shard leaves its project's gate to the merge.
  const hasOpenGate = settings.gates.length > 0 && runs.some(({ started, coverage }) => coverage && started.shard);
  const isCoverageRequired = isOn || isGated(settings) || hasOpenGate;
  if (typeof coverage === 'string' && isCoverageRequired) report.fail(EXIT_MISUSED, coverage);
  else if (typeof coverage === 'string') report.notify('warning', coverage);
  else if (coverage && report.testCount > 0) {
    report.emit(eventOf(coverage));
    await reportCoverage(coverage, settings, report, {});
  }
  if (typeof coverage === 'object' && diffGate) await checkChangedLines(diffGate, coverage, runs, settings, report);
  report.checkUseCases();
}

/** Replays saved runs as one. Its duration is that of the longest, since shards run side by side. */
export async function mergeRuns(settings: Settings): Promise<number> {
  const paths = pathsOf(settings);
  const report = await RunReport.open(settings, { inputs: paths });
  if (settings.coverage.isOn) clearCoverageReports(settings);
  const runs = paths.map((path) => survey(path, settings));
  const faults = faultsOf(runs);
  if (faults.length > 0) throw new UsageError(faults.join('\n'));
  await replay(runs, settings, report);
  return report.finish(Math.max(...runs.map(({ finished }) => finished.durationMs)));
}
