// The child process: it joins the loader and the engine, and cleans up between files.
import { join, sep } from 'node:path';
import { whenExpectLoads } from '../api/assertions/expect';
import { forgetResources } from '../api/marks/resource';
import { now } from '../system/clock';
import type { EngineHost, EngineMessage, FileSelection } from '../engine/host';
import { FileRun } from '../engine/run/run-file';
import { loadParserAhead } from '../loader/compile/parser';
import { takePackagesFrom } from '../loader/create-loader';
import { canReadTimers } from '../system/node-internals/handles';
import { takeLaunchersAsReal } from '../system/node-internals/launches';
import { takeFsAsReal } from '../system/real-fs';
import { exitWorker, receive, send } from './channel/channel';
import type { Leftover, WorkerConfig } from './channel/messages';
import { pausedMs } from './channel/pauses';
import { lock, useResource } from './channel/requests';
import { Turns } from './channel/turns';
import { redirectForks, redirectWorkers, type ChildHost } from './children/redirect';
import { AsyncContexts } from './cleanup/async-contexts';
import { DiskChanges } from './cleanup/disk-changes';
import { Leftovers } from './cleanup/leftovers';
import { currentOwner, forgetAsyncWork, runOwned, takeAsyncWork, trackOwnership } from './cleanup/ownership';
import { SharedState } from './cleanup/shared-state';
import { CoverageCounter } from './counting/counter';
import { crash, guardProcess, guardRun } from './guards/guard-process';
import { FileLoader } from './loading/file-loader';
import { isPackageLoading } from './loading/package-loads';
import { watchNodeLoader } from './loading/runner-libraries';
import { DialectGate } from './loading/dialect-gate';
import { enterProject } from './project-environment';
import { StaleBuilds } from './siblings/stale-builds';
import { addSnapshotMatchers, startSnapshotsOf } from './snapshots';
import { Sandboxes } from './sandbox/sandboxes';
import { hasNodeTestRun } from './guards/node-test';

/** Measuring after every small file would cost more than it could find. */
const MEMORY_CHECK_MS = 20;
const FEW_FILES = 2;

const { memoryUsage } = process;

class Worker {
  private readonly contexts = new AsyncContexts();
  private readonly dialects = new DialectGate();
  private readonly state = new SharedState(isPackageLoading, (name, exports) => this.prepareBuiltIn(name, exports));
  private readonly leftovers = new Leftovers(isPackageLoading, (path) => this.loader!.isShared(path));
  /** Set where this Node hides something that the clean-up has to see. Each file then gets a worker of its own. */
  private readonly blindSpot?: Leftover;
  private readonly coverage = new CoverageCounter();
  private config!: WorkerConfig;
  private loader?: FileLoader;
  private staleBuilds!: StaleBuilds;
  private run = 0;
  private measuredAt = 0;
  private filesRun = 0;
  private path = '';

  constructor(private readonly diskChanges: DiskChanges) {
    trackOwnership(this.leftovers.note);
    if (!watchNodeLoader(this.state)) this.blindSpot = { kind: 'blind spot', what: 'which built-ins it loads' };
    if (!canReadTimers()) this.blindSpot = { kind: 'blind spot', what: 'its timers' };
    takePackagesFrom(() => this.loader?.namespace);
  }

  configure(config: WorkerConfig, run: number): void {
    enterProject(config, this.config);
    this.config = config;
    this.dialects.configure(config);
    this.coverage.configure(config.counting, `${run} ${config.project}`);
    this.state.accept();
    if (run !== this.run) this.loader?.refresh();
    this.loader ??= new FileLoader(config, this.state, this.dialects, this.coverage, (cause) =>
      this.abandonFile(cause),
    );
    this.loader.configure(config);
    this.staleBuilds = new StaleBuilds(config.engine.root);
    this.run = run;
  }

  /** Returns whether the worker is fit for another file. */
  async runFile(selection: FileSelection): Promise<boolean> {
    const { config } = this;
    const loader = this.loader!;
    const { root, timeout, timeoutsOff } = config.engine;
    const path = (this.path = join(root, selection.file));
    const startedAt = now();
    send({ type: 'file-started' });
    const stale = this.diskChanges.take(root);
    if (stale) loader.refresh(stale === 'packages');
    forgetAsyncWork();
    forgetResources();
    const run = new FileRun(this.createHost(loader, new Turns(selection.file, config.engine)), selection);
    guardRun(run);
    startSnapshotsOf({
      root,
      path,
      settings: config.snapshots,
      serializers: () => loader.serializers,
      currentTest: () => run.currentTest(),
      roster: run.roster,
      send,
      dependsOn: (used) => loader.used.add(used),
    });
    const sandboxes = new Sandboxes(config, run);
    await run.run(async () => sandboxes.withPoliciesByTag(await loader.load(path)));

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
    if (loader.closePage) await (async () => loader.closePage!())().catch((error) => run.strayError(error, undefined));
    await this.leftovers.settle();
    sandboxes.close();
    guardRun(undefined);
    send({ type: 'pause' });
    this.dialects.finishFile();
    const [stuck, running] = [this.state.undoAll(), this.leftovers.clear()];
    this.contexts.finishFile();

    this.coverage.sendCounts(path);
    if (loader.namespace) this.staleBuilds.check(loader.namespace, path);
    const dependencies = config.trackDependencies ? [...loader.used] : undefined;
    loader.finishFile();
    const excess = this.excessMemory();
    // Over a long run any worker grows, and to replace it now and then is no news.
    const isNews = ++this.filesRun <= FEW_FILES;
    const leftover = config.oneFileOnly
      ? undefined
      : (this.blindSpot ?? stuck ?? running ?? (isNews ? excess : undefined));
    const retires =
      (leftover ?? excess) !== undefined || config.oneFileOnly || hasNodeTestRun() || this.coverage.isWornOut;
    send({ type: 'file-done', durationMs: now() - startedAt, retires, leftover, dependencies });
    return !retires;
  }

  private abandonFile(leftover: Leftover): never {
    this.coverage.sendCounts(this.path);
    send({ type: 'file-abandoned', leftover });
    return exitWorker(0);
  }

  private excessMemory(): Leftover | undefined {
    if (now() - this.measuredAt < MEMORY_CHECK_MS) return undefined;
    this.measuredAt = now();
    const { memoryLimitMb } = this.config;
    return memoryUsage.rss() > memoryLimitMb * 2 ** 20 ? { kind: 'memory', what: `${memoryLimitMb} MB` } : undefined;
  }

  private prepareBuiltIn(name: string, exports: object): void {
    const host: ChildHost = {
      settings: () => this.loader!.settings,
      onStart: (path) => this.loader!.dependOnProgram(path),
    };
    if (name === 'net') this.leftovers.watchServers(exports as typeof import('node:net'));
    if (name === 'worker_threads') redirectWorkers(exports as typeof import('node:worker_threads'), host);
    if (name !== 'child_process') return;
    takeLaunchersAsReal(exports as typeof import('node:child_process'));
    redirectForks(exports as typeof import('node:child_process'), host);
  }

  /** What was missing when a module loaded often does its harm later, in a test. */
  private withCauses(message: EngineMessage): EngineMessage {
    const errors = message.type === 'finished' || message.type === 'problem' ? message.errors : undefined;
    for (const error of errors ?? [])
      error.message += this.loader!.namespace?.cycles.explain(error.message) || this.dialects.explain(error);
    return message;
  }

  private createHost(loader: FileLoader, turns: Turns): EngineHost {
    return {
      settings: this.config.engine,
      runnerFolder: __dirname + sep,
      send: (message) => turns.send(this.withCauses(message)),
      pausedMs,
      useResource,
      lock,
      whileWaiting: (promise) => turns.whileWaiting(promise),
      beginOverlap: () => turns.beginOverlap(),
      runOwned: (owner, work) => runOwned(owner, () => this.contexts.run(owner, work)),
      currentOwner,
      takeAsyncWork,
      importModule: (specifier, from) => loader.namespace!.import(specifier, from),
      replaceModule: (specifier, from, replacement) => loader.namespace!.replace(specifier, from, replacement),
      dependsOn: (path) => loader.used.add(path),
    };
  }
}

async function serve(): Promise<void> {
  await loadParserAhead();
  guardProcess();
  const diskChanges = new DiskChanges();
  takeFsAsReal();
  // Before the worker watches the matchers, which would take these for a file's own.
  whenExpectLoads(addSnapshotMatchers);
  const worker = new Worker(diskChanges);
  for (let command = receive(); command; command = receive()) {
    if (command.type === 'configure') worker.configure(command.config, command.run);
    else if (!(await worker.runFile(command.selection))) break;
  }
}

export function startWorker(beforeExit: () => void): void {
  serve()
    .then(beforeExit)
    .then(() => exitWorker(0), crash);
}
