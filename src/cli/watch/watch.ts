import { basename, dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createStyle } from '../../../reporters/console/style';
import { defuse } from '../../../reporters/shared/log-text';
import { formatCount, singleLine } from '../../../reporters/shared/text';
import { isWithin, projectPath } from '../../system/paths';
import { typeErrorsId } from '../../events/names';
import { isCode, isTypeScript } from '../../system/files';
import type { Pool } from '../../pool/pool';
import type { WorkerConfig } from '../../worker/channel/messages';
import { takesColor } from '../environment';
import { EXIT_FAILED, EXIT_INTERRUPTED, EXIT_PASSED, messageOf, UsageError } from '../exit-codes';
import { isConfigName } from '../options/config-file';
import { checkOptions } from '../options/check';
import type { Project } from '../options/project';
import { reaches } from '../projects/membership';
import { resolveSettings, type Settings } from '../options/settings';
import { reportFilesOf } from '../report/open-reporters';
import { printNotice } from '../report/print-notice';
import { createPool, runTests } from '../commands/run-tests';
import { PROJECT_WIDE } from '../changes/changed';
import { isWholeFile, keyOf, withPathHolding, type Selection } from '../files/find-files';
import { LastResults } from '../select/last-results';
import { hasFilter, NOTHING_FAILED, type Plan } from '../select/plan';
import { changesTsconfig } from '../changes/tsconfig-chain';
import { Echoes } from './echoes';
import { FileWatcher, type FileChange } from './file-watcher';
import { KEY_HELP, readKeys, type WatchCommand } from './keys';
import { WatchedSuite } from './watched-suite';

const mayConfigure = (path: string): boolean => PROJECT_WIDE.test(basename(path)) || isConfigName(basename(path));

/** Runs, waits for a change or a key, and runs again, in workers that stay warm. */
class WatchLoop {
  private readonly pool: Pool;
  private readonly suite: WatchedSuite;
  private readonly lastResults: LastResults;
  private readonly watcher: FileWatcher;
  private readonly stop = new AbortController();
  private readonly changes = new Map<string, FileChange>();
  private readonly echoes = new Echoes({
    isInput: (path) => this.suite.inputs.has(path) || this.isSettingFile(path),
    isHandWritten: (path, isNew) => this.suite.isHandWritten(path, isNew),
    causesRun: (paths) => this.causesRun(paths),
  });
  private readonly commands: WatchCommand[] = [];
  private wake?: () => void;
  private filters: { path?: string; grep?: string[]; tags?: string[] } = {};
  private lastPlan: Plan | undefined;
  /** The projects whose settings have changed since the configurations last loaded without a fault. */
  private readonly outdated = new Set<string>();
  private wasInterrupted = false;
  private readonly filesWithTypeErrors = new Set<string>();

  constructor(private settings: Settings) {
    this.pool = createPool(settings);
    this.lastResults = new LastResults(settings.stateFolder);
    this.suite = new WatchedSuite(settings, this.lastResults);
    this.watcher = new FileWatcher(
      settings.root,
      [settings.coverage.folder].filter((folder) => folder !== settings.root && settings.coverage.isOn),
      {
        onChange: (changes) => this.note(changes),
        onError: (error) => printNotice(settings.stderr, 'warning', `Some changes may go unseen: ${messageOf(error)}`),
      },
    );
  }

  private get failingCount(): number {
    return new Set([...this.suite.failing.map(({ file }) => file), ...this.filesWithTypeErrors]).size;
  }

  readonly take = (command: WatchCommand): void => {
    this.wasInterrupted ||= command.type === 'interrupt';
    if (command.type === 'quit' || command.type === 'interrupt') this.stop.abort();
    else this.commands.push(command);
    this.wake?.();
  };

  private note(changes: readonly FileChange[]): void {
    const reports = reportFilesOf(this.settings);
    for (const change of changes) {
      if (reports.includes(change.path)) continue;
      const isNew = change.isNew || (this.changes.get(change.path)?.isNew ?? false);
      this.changes.set(change.path, { ...change, isNew });
    }
    this.wake?.();
  }

  async loop(): Promise<number> {
    try {
      await this.watcher.ready;
      this.watchSettingFiles();
      await this.attempt(() => this.run(undefined));
      while (!this.stop.signal.aborted) {
        const command = this.commands.shift();
        if (command) await this.attempt(() => this.obey(command));
        else if (this.changes.size > 0) await this.attempt(() => this.followChanges());
        else await new Promise<void>((resolve) => (this.wake = resolve));
      }
    } finally {
      await Promise.all([this.watcher.close(), this.pool.close()]);
    }
    return this.wasInterrupted ? EXIT_INTERRUPTED : this.failingCount > 0 ? EXIT_FAILED : EXIT_PASSED;
  }

  private async attempt(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      this.echoes.noteRunEnd();
      printNotice(promptOutput(this.settings), 'error', error.message);
      this.sayWaiting();
    }
  }

  private async obey(command: WatchCommand): Promise<void> {
    this.echoes.noteUserAction();
    if (command.type === 'again') return this.run(this.lastPlan, 'Running again');
    if (command.type === 'update') {
      const selections = this.suite.failing;
      return this.run({ selections, noteIfEmpty: NOTHING_FAILED }, 'Updating the snapshots of the failing files', true);
    }
    if (command.type === 'failed') {
      return this.run(
        { selections: this.lastResults.onlyFailed(this.suite.selections), noteIfEmpty: NOTHING_FAILED },
        'Running the failed tests',
      );
    }
    if (command.type === 'path') {
      const path = command.text.trim() || undefined;
      if (path && withPathHolding(this.suite.selections, path).length === 0)
        throw new UsageError(`No test file's path holds '${path}'.`);
      this.filters.path = path;
    } else if (command.type === 'name' || command.type === 'tag') {
      const text = command.text.trim() || undefined;
      checkOptions({ [command.type === 'name' ? 'grep' : 'tag']: text }, 'command line', () => 'That filter');
      Object.assign(this.filters, command.type === 'name' ? { grep: text && [text] } : { tags: text && [text] });
    } else {
      this.filters = {};
    }
    return this.run(
      { selections: this.suite.selections },
      this.filters.path ? 'Running the files that match' : 'Running all files',
    );
  }

  private async followChanges(): Promise<void> {
    const delayMs = this.echoes.delayFor(this.changes.values());
    if (delayMs > 0) await sleep(delayMs);
    if (this.stop.signal.aborted) return;
    const { failingCount } = this;
    const { followed: changed, givenUp } = this.echoes.sort([...this.changes.values()]);
    this.changes.clear();
    if (givenUp.length > 0 && this.causesRun(givenUp)) {
      const text = `Each run seems to write ${this.listed(givenUp)}, so only a change between runs is followed there.`;
      this.say(`${singleLine(text)} If the last one was yours, save again.\n`, 'dim');
    }
    if (changed.length === 0) return;
    const heading = `Changed: ${this.listed(changed)}`;
    const reconfigured = this.changesSettings(changed) ? await this.reconfigure(changed) : [];
    const loaders = await this.pool.hosts.closeChanged(changed);
    const affected = new Set([...reconfigured, ...this.suite.affectedBy([...changed, ...loaders])].map(keyOf));
    const selections = this.matchingPath(this.suite.selections.filter((selection) => affected.has(keyOf(selection))));
    if (selections.length > 0 || this.changesTypes(changed))
      await this.run({ selections, noteIfEmpty: 'Nothing to run.' }, heading);
    else if (this.failingCount !== failingCount) this.sayWaiting();
  }

  private listed(paths: readonly string[]): string {
    const names = paths.slice(0, 3).map((path) => projectPath(this.settings.root, path));
    return `${names.join(', ')}${paths.length > 3 ? ` and ${paths.length - 3} more` : ''}`;
  }

  private matchingPath(selections: readonly Selection[]): readonly Selection[] {
    return this.filters.path === undefined ? selections : withPathHolding(selections, this.filters.path);
  }

  private settingFilesOf({ settingFiles, worker }: Project): (string | undefined)[] {
    return [...settingFiles, worker.tsconfig, worker.transform?.path];
  }

  private watchSettingFiles(): void {
    this.watcher.include(this.settings.allProjects.flatMap(({ settingFiles }) => settingFiles));
  }

  private isSettingFile(path: string): boolean {
    return this.settings.projects.some((project) => this.settingFilesOf(project).includes(path));
  }

  /** Whether the changes can change how any file of the project runs. */
  private concerns(changed: readonly string[], project: Project): boolean {
    const own = [...this.settingFilesOf(project), ...this.pool.hosts.setupFilesOf(project.worker.project)];
    if (changed.some((path) => own.includes(path))) return true;
    if (!changed.some((path) => mayConfigure(path) || !isCode(path))) return false;
    const inputs = this.suite.inputsOf(project);
    const actsOnIt = (path: string): boolean =>
      isConfigName(basename(path))
        ? project.kind === 'alone' || isWithin(project.root, dirname(path))
        : PROJECT_WIDE.test(basename(path)) && reaches(path, project, inputs);
    return changed.some(actsOnIt) || changesTsconfig(changed, inputs, project.worker.tsconfig);
  }

  private changesSettings(changed: readonly string[]): boolean {
    return changed.some(mayConfigure) || this.settings.projects.some((project) => this.concerns(changed, project));
  }

  private changesTypes(changed: readonly string[]): boolean {
    return this.settings.projects.some(({ typecheck }) => typecheck) && changed.some(isTypeScript);
  }

  private causesRun(changed: readonly string[]): boolean {
    return this.changesSettings(changed) || this.suite.affectedBy(changed).length > 0 || this.changesTypes(changed);
  }

  /** Returns the files to run again. New workers too, since packages and the transform hook stay loaded in the old ones. */
  private async reconfigure(changed: readonly string[]): Promise<Selection[]> {
    for (const project of this.settings.projects)
      if (this.concerns(changed, project)) this.outdated.add(project.worker.project);
    const settings = await resolveSettings(this.settings.invocation.flags);
    const known = new Set(this.settings.projects.map(({ worker }) => worker.project));
    const isKept = (name: string): boolean =>
      known.has(name) && !this.outdated.has(name) && settings.projects.some(({ worker }) => worker.project === name);
    const selections = this.suite.reconfigure(settings, ({ worker }) => !isKept(worker.project));
    this.settings = settings;
    this.lastPlan = undefined;
    this.watchSettingFiles();
    await this.pool.resize(settings.workers);
    await this.pool.hosts.close((name) => !isKept(name));
    this.outdated.clear();
    return selections;
  }

  private async run(plan: Plan | undefined, heading?: string, updates = false): Promise<void> {
    const { settings, filters, suite } = this;
    const snapshotMode = updates && settings.snapshotMode === 'new' ? 'all' : settings.snapshotMode;
    const adjust = ({ engine, snapshots, ...config }: WorkerConfig): WorkerConfig => ({
      ...config,
      engine: { ...engine, grep: filters.grep ?? engine.grep, tags: filters.tags ?? engine.tags },
      snapshots: { ...snapshots, mode: snapshotMode },
    });
    if (heading) this.say(`\n${heading}\n`, 'bold');
    this.lastPlan = plan;
    this.filesWithTypeErrors.clear();
    await runTests({ ...settings, snapshotMode }, this.pool, {
      signal: this.stop.signal,
      plan: plan && { ...plan, selections: this.matchingPath(plan.selections) },
      adjust,
      lastResults: this.lastResults,
      allFiles: suite.selections,
      observe: (event) => {
        if (event.type === 'test-finished' && event.test.id === typeErrorsId(event.test.file))
          this.filesWithTypeErrors.add(event.test.file);
      },
      onFileDone: ({ selection, dependencies: uses }) => {
        suite.noteUses(
          selection,
          uses,
          plan !== undefined && isWholeFile(selection) && !hasFilter(adjust(selection.project.worker).engine),
        );
        this.watcher.include(uses ?? []);
      },
    });
    this.echoes.noteRunEnd();
    this.watcher.include(settings.projects.flatMap(({ worker }) => this.pool.hosts.setupFilesOf(worker.project)));
    if (!this.stop.signal.aborted) this.sayWaiting();
  }

  private sayWaiting(): void {
    const { path, grep, tags } = this.filters;
    const failing = this.failingCount;
    const state = [
      'Waiting for changes.',
      ...(failing > 0 ? [`Failing: ${formatCount(failing, 'file')}.`] : []),
      ...(path === undefined ? [] : [`Path: ${path}.`]),
      ...(grep === undefined ? [] : [`Name: ${grep}.`]),
      ...(tags ? [`Tag: ${tags[0]}.`] : []),
    ];
    this.say(`\n${singleLine(state.join(' '))}\n${KEY_HELP}\n`, 'dim');
  }

  private say(text: string, look: 'bold' | 'dim'): void {
    const output = promptOutput(this.settings);
    output.write(createStyle(takesColor(output))[look](defuse(text)));
  }
}

/** Standard output may be carrying a machine format. */
function promptOutput({ reporters, stdout, stderr }: Settings): Settings['stdout'] {
  return reporters.some(({ choice }) => /^(?:json|tap|junit|html)$/.test(String(choice))) ? stderr : stdout;
}

export async function watch(settings: Settings, signal: AbortSignal): Promise<number> {
  const loop = new WatchLoop(settings);
  const stopReading = readKeys(promptOutput(settings), loop.take);
  signal.addEventListener('abort', () => loop.take({ type: 'interrupt' }));
  // An editor that has crashed sends no signal, and the watch would go on for ever.
  if (settings.invocation.editor) process.stdin.on('end', () => loop.take({ type: 'quit' }));
  return loop.loop().finally(stopReading);
}
