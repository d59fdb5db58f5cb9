import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createStyle } from '../../../reporters/console/style';
import { defuse } from '../../../reporters/shared/log-text';
import { formatCount, singleLine } from '../../../reporters/shared/text';
import { projectPath } from '../../system/paths';
import { typeErrorsId } from '../../events/names';
import { isTypeScript } from '../../system/files';
import type { Pool } from '../../pool/pool';
import { takesColor } from '../environment';
import { EXIT_FAILED, EXIT_INTERRUPTED, EXIT_PASSED, messageOf, UsageError } from '../exit-codes';
import { isConfigName } from '../options/config-file';
import { checkOptions } from '../options/check';
import { resolveSettings, type Settings } from '../options/settings';
import { reportFilesOf } from '../report/open-reporters';
import { printNotice } from '../report/run-report';
import { createPool, runTests } from '../commands/run-tests';
import { PROJECT_WIDE } from '../changes/changed';
import { isWholeFile } from '../files/find-files';
import { LastResults } from '../select/last-results';
import { hasFilter, NOTHING_FAILED, type Plan } from '../select/plan';
import { changesTsconfig } from '../changes/tsconfig-chain';
import { Echoes } from './echoes';
import { FileWatcher, type FileChange } from './file-watcher';
import { KEY_HELP, readKeys, type WatchCommand } from './keys';
import { WatchedSuite } from './watched-suite';

/** Runs, waits for a change or a key, and runs again, in workers that stay warm. */
class WatchLoop {
  private pool: Pool;
  private suite: WatchedSuite;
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
  private filters: { grep?: string[]; tags?: string[] } = {};
  private lastPlan: Plan | undefined;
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
    return new Set([...this.suite.failingFiles, ...this.filesWithTypeErrors]).size;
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
      this.watcher.include(this.settings.configFile?.sources ?? []);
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
      const selections = this.suite.selections.filter(({ file }) => this.lastResults.isFailing(file));
      return this.run({ selections, noteIfEmpty: NOTHING_FAILED }, 'Updating the snapshots of the failing files', true);
    }
    if (command.type === 'failed') {
      return this.run(
        { selections: this.lastResults.onlyFailed(this.suite.selections), noteIfEmpty: NOTHING_FAILED },
        'Running the failed tests',
      );
    }
    if (command.type === 'name' || command.type === 'tag') {
      const text = command.text.trim() || undefined;
      checkOptions({ [command.type === 'name' ? 'grep' : 'tag']: text }, 'command line', () => 'That filter');
      Object.assign(this.filters, command.type === 'name' ? { grep: text && [text] } : { tags: text && [text] });
    } else {
      this.filters = {};
    }
    return this.run({ selections: this.suite.selections }, 'Running all files');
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
    if (this.changesSettings(changed)) {
      await this.reconfigure();
      return this.run({ selections: this.suite.selections }, heading);
    }
    const selections = this.suite.affectedBy([...changed, ...(await this.pool.hosts.closeChanged(changed))]);
    if (selections.length > 0 || (this.settings.projects[0]!.typecheck && changed.some(isTypeScript)))
      await this.run({ selections, noteIfEmpty: 'Nothing to run.' }, heading);
    else if (this.failingCount !== failingCount) this.sayWaiting();
  }

  private listed(paths: readonly string[]): string {
    const names = paths.slice(0, 3).map((path) => projectPath(this.settings.root, path));
    return `${names.join(', ')}${paths.length > 3 ? ` and ${paths.length - 3} more` : ''}`;
  }

  private isSettingFile(path: string): boolean {
    const { configFile, worker } = this.settings.projects[0]!;
    return [...(configFile?.sources ?? []), worker.tsconfig, worker.transform?.path].includes(path);
  }

  private changesSettings(changed: readonly string[]): boolean {
    const mayConfigure = (path: string): boolean => PROJECT_WIDE.test(basename(path)) || isConfigName(basename(path));
    return (
      this.pool.hosts.isSetUpFrom(changed) ||
      changed.some((path) => this.isSettingFile(path) || mayConfigure(path)) ||
      changesTsconfig(changed, [...this.suite.inputs], this.settings.projects[0]!.worker.tsconfig)
    );
  }

  private causesRun(changed: readonly string[]): boolean {
    return (
      this.changesSettings(changed) ||
      this.suite.affectedBy(changed).length > 0 ||
      (this.settings.projects[0]!.typecheck && changed.some(isTypeScript))
    );
  }

  /** New workers too, since packages and the transform hook stay loaded in the old ones. */
  private async reconfigure(): Promise<void> {
    const settings = await resolveSettings(this.settings.invocation.flags);
    this.suite = new WatchedSuite(settings, this.lastResults);
    this.settings = settings;
    this.watcher.include(settings.configFile?.sources ?? []);
    await this.pool.close();
    this.pool = createPool(settings);
  }

  private async run(plan: Plan | undefined, heading?: string, updates = false): Promise<void> {
    const { settings, filters, suite } = this;
    const { engine } = settings.projects[0]!.worker;
    const filtered = { ...engine, grep: filters.grep ?? engine.grep, tags: filters.tags ?? engine.tags };
    const isFiltered = hasFilter(filtered);
    if (heading) this.say(`\n${heading}\n`, 'bold');
    this.lastPlan = plan;
    this.filesWithTypeErrors.clear();
    let { snapshots } = settings.projects[0]!.worker;
    if (updates && snapshots.mode === 'new') snapshots = { ...snapshots, mode: 'all' };
    await runTests(
      {
        ...settings,
        snapshotMode: snapshots.mode,
        projects: [
          { ...settings.projects[0]!, worker: { ...settings.projects[0]!.worker, engine: filtered, snapshots } },
        ],
      },
      this.pool,
      {
        signal: this.stop.signal,
        plan,
        lastResults: this.lastResults,
        allFiles: suite.selections.map(({ file }) => file),
        observe: (event) => {
          if (event.type === 'test-finished' && event.test.id === typeErrorsId(event.test.file))
            this.filesWithTypeErrors.add(event.test.file);
        },
        onFileDone: ({ file }, uses) => {
          const selection = plan?.selections.find((part) => part.file === file);
          suite.noteUses(file, uses, !isFiltered && selection !== undefined && isWholeFile(selection));
          this.watcher.include(uses ?? []);
        },
      },
    );
    this.echoes.noteRunEnd();
    this.watcher.include(this.pool.hosts.setupFiles);
    if (!this.stop.signal.aborted) this.sayWaiting();
  }

  private sayWaiting(): void {
    const { grep, tags } = this.filters;
    const failing = this.failingCount;
    const state = [
      'Waiting for changes.',
      ...(failing > 0 ? [`Failing: ${formatCount(failing, 'file')}.`] : []),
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
