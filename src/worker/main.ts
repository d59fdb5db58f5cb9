// The child process: it joins the loader and the engine, and cleans up between files.
import { join, sep } from 'node:path';
import { whenExpectLoads } from '../api/expect';
import { now } from '../engine/clock';
import type { EngineHost, FileSelection } from '../engine/host';
import { FileRun } from '../engine/run-file';
import { exitWorker, receive, send } from './channel/channel';
import { CoverageCounter } from './channel/coverage-counts';
import { FileLoader } from './file-loader';
import { crash, guardProcess, guardRun } from './guard-process';
import { Leftovers } from './cleanup/leftovers';
import type { WorkerConfig } from './channel/messages';
import { currentOwner, forgetAsyncWork, runOwned, takeAsyncWork, trackOwnership } from './cleanup/ownership';
import { hasNodeTestRun } from './node-test';
import { Packages } from './packages';
import { pausedMs } from './channel/pauses';
import { SharedState } from './cleanup/shared-state';

/** Measuring after every small file would cost more than it could find. */
const MEMORY_CHECK_MS = 20;

const { memoryUsage } = process;

class Worker {
  private readonly state = new SharedState();
  private readonly packages: Packages = new Packages(this.state, () => this.loader?.namespace);
  private readonly leftovers = new Leftovers(() => this.packages.isLoading);
  private config!: WorkerConfig;
  private loader?: FileLoader;
  private coverage?: CoverageCounter;
  private measuredAt = 0;

  constructor() {
    trackOwnership(this.leftovers.note);
    whenExpectLoads(() => {
      // `expect.extend` in one file must not reach the next.
      const registry = Reflect.get(globalThis, Symbol.for('$$jest-matchers-object')) as
        Record<string, object> | undefined;
      for (const part of [registry?.matchers, registry?.customEqualityTesters]) if (part) this.state.watch(part);
    });
  }

  configure(config: WorkerConfig): void {
    this.config = config;
    process.chdir(config.engine.root);
    this.state.takeChanges();
    this.loader?.refresh();
    this.loader ??= new FileLoader(config, this.packages);
    if (config.coverage) (this.coverage ??= new CoverageCounter()).startRun();
  }

  /** Returns whether the worker is fit for another file. */
  async runFile(selection: FileSelection): Promise<boolean> {
    const { config } = this;
    const loader = this.loader!;
    const { root, timeout, timeoutsOff } = config.engine;
    const path = join(root, selection.file);
    const startedAt = now();
    send({ type: 'file-started' });
    this.packages.startFile();
    forgetAsyncWork();
    const run = new FileRun(this.createHost(loader), selection);
    guardRun(run);
    await run.run(() => loader.load(path));

    const location = { file: selection.file, line: 1 };
    const limit = timeoutsOff || timeout === 0 ? 0 : timeout + 1000;
    send({
      type: 'step',
      id: selection.file,
      scope: 'file',
      during: 'Code that the tests left running',
      location,
      timeout: limit,
    });
    await this.leftovers.settle();
    guardRun(undefined);
    send({ type: 'pause' });
    const isClean = [this.state.undoAll(), this.leftovers.clear(), !this.packages.hasCapturedPatch].every(Boolean);

    if (this.coverage) send({ type: 'coverage', scripts: this.coverage.take(path) });
    const dependencies = config.trackDependencies ? [...loader.used] : undefined;
    loader.finishFile();
    const retires = !isClean || config.oneFileOnly || hasNodeTestRun() || this.holdsTooMuch();
    send({ type: 'file-done', durationMs: now() - startedAt, retires, dependencies });
    return !retires;
  }

  private holdsTooMuch(): boolean {
    if (now() - this.measuredAt < MEMORY_CHECK_MS) return false;
    this.measuredAt = now();
    return memoryUsage.rss() > this.config.memoryLimitMb * 2 ** 20;
  }

  private createHost(loader: FileLoader): EngineHost {
    return {
      settings: this.config.engine,
      runnerFolder: __dirname + sep,
      send,
      pausedMs,
      runOwned,
      currentOwner,
      takeAsyncWork,
      replaceModule: (specifier, from, replacement) => loader.namespace!.replace(specifier, from, replacement),
      dependsOn: (path) => loader.used.add(path),
    };
  }
}

async function serve(): Promise<void> {
  guardProcess();
  const worker = new Worker();
  for (let command = receive(); command; command = receive()) {
    if (command.type === 'configure') worker.configure(command.config);
    else if (!(await worker.runFile(command.selection))) break;
  }
}

export function startWorker(beforeExit: () => void): void {
  serve()
    .then(beforeExit)
    .then(() => exitWorker(0), crash);
}
