import { now } from '../system/clock';
import type { RunEvent } from '../events/events';
import type { FileSelection, Request, WorkerConfig, WorkerMessage } from '../worker/channel/messages';
import { FileProgress } from './progress/file-progress';
import { launchWorker, takeEarlyWorker, type Launched } from './processes/launch';
import { Reaper } from './processes/reaper';
import { Replacements } from './replacements';
import { Hosts } from './sharing/hosts';
import { Locks } from './sharing/locks';
import { WorkerHandle } from './processes/worker-handle';

const POLL_MS = 40;
/** Up to this many files, a second worker costs more than it saves, unless the first proves slow. */
const TINY_RUN = 12;
const SLOW_START_MS = 150;
const MAX_FILES_IN_HAND = 12;
const MAX_FAILED_STARTS = 5;

export interface PoolOptions {
  size: number;
  /** Start all workers at once, even for a few files. */
  eager: boolean;
  /** Keep idle workers for the next run. */
  keepWarm: boolean;
  inspectAddress?: string;
}

export interface RunListener {
  onEvent(event: RunEvent): void;
  onFileDone(progress: FileProgress, dependencies: readonly string[] | undefined): void;
  onWorkerData(message: Extract<WorkerMessage, { type: 'trace' | 'coverage' }>): void;
  onSnapshot?(file: string, use: Extract<WorkerMessage, { type: 'snapshot' }>): void;
}

interface Run {
  readonly config: WorkerConfig;
  readonly queue: FileProgress[];
  readonly listener: RunListener;
  readonly finish: (error?: Error) => void;
  readonly replacements: Replacements;
  firstFileAt?: number;
  failedStarts: number;
  isAborted: boolean;
}

/** Starts, feeds, watches and replaces workers. */
export class Pool {
  readonly hosts = new Hosts();
  private readonly locks = new Locks();
  private readonly workers = new Set<WorkerHandle>();
  private readonly reaper = new Reaper();
  private current?: Run;

  constructor(private readonly options: PoolOptions) {}

  run(config: WorkerConfig, selections: readonly FileSelection[], listener: RunListener): Promise<void> {
    return new Promise((resolve, reject) => {
      const poll = setInterval(() => this.guarded(() => this.poll()), POLL_MS);
      const finish = (error?: Error): void => {
        clearInterval(poll);
        this.current = undefined;
        if (error) reject(error);
        else resolve();
      };
      const queue = selections.map((selection) => new FileProgress(selection, listener.onEvent));
      const replacements = new Replacements(config.engine.root, listener.onEvent);
      this.current = { config, queue, listener, finish, replacements, failedStarts: 0, isAborted: false };
      for (const worker of this.workers) worker.send({ type: 'configure', config });
      this.guarded(() => this.dispatch());
    });
  }

  /** Starts no further file. Returns how many will not run. */
  skipRemaining(): number {
    const queue = this.current?.queue ?? [];
    const resumed = queue.filter(({ hasStarted }) => hasStarted);
    return queue.splice(0, Infinity, ...resumed).length - resumed.length;
  }

  /** Ends the run at once. What has finished is still reported. */
  abort(): void {
    if (!this.current) return;
    this.current.isAborted = true;
    this.current.queue.length = 0;
    for (const worker of this.workers) worker.kill();
    this.dispatch();
  }

  async close(): Promise<void> {
    for (const worker of this.workers) {
      if (worker.files.length > 0) worker.kill();
      else worker.dismiss();
    }
    await Promise.all([...this.workers].map(({ launched }) => launched.ended));
    this.reaper.close();
    await this.hosts.close();
  }

  private guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.current?.finish(error as Error);
    }
  }

  private poll(): void {
    for (const worker of this.workers) {
      worker.readJournal();
      worker.check();
    }
    this.dispatch();
  }

  private dispatch(): void {
    const run = this.current;
    if (!run) return;
    if (this.locks.isIsolating) return this.locks.grantIsolation(this.workers);
    const { queue, config } = run;
    const { size, eager, keepWarm } = this.options;
    const available = [...this.workers].filter(({ isLeaving }) => !isLeaving);
    const give = (worker: WorkerHandle): void => {
      const progress = queue.shift()!;
      worker.files.push(progress);
      worker.send({ type: 'run', selection: progress.remaining });
    };

    for (const worker of available) if (worker.files.length === 0 && queue.length > 0) give(worker);
    const isSlow = run.firstFileAt !== undefined && now() - run.firstFileAt > SLOW_START_MS;
    const wanted = eager || isSlow || queue.length > TINY_RUN ? size : 1;
    // A worker that is leaving may still hold the port that goes with its id, so its successor waits for it.
    while (queue.length > 0 && this.workers.size < size && available.length < wanted) {
      available.push(this.startWorker(config));
      give(available.at(-1)!);
    }
    // A file in hand saves waiting for the main process. Near the end it would only unbalance the workers.
    const depth =
      config.engine.bail || config.oneFileOnly
        ? 1
        : Math.min(MAX_FILES_IN_HAND, 1 + Math.floor(queue.length / (4 * size)));
    // In turns, so that the longest files, which come first, are spread over the workers.
    for (let inHand = 1; inHand < depth; inHand++) {
      for (const worker of available) if (worker.files.length === inHand && queue.length > 0) give(worker);
    }
    for (const worker of available) worker.flush();

    const isBusy = [...this.workers].some(({ files }) => files.length > 0);
    // Told now, a worker ends while this process is still reading its last results.
    if (!keepWarm && queue.length === 0) for (const worker of this.workers) worker.dismiss();
    if (queue.length === 0 && !isBusy) run.finish();
  }

  private startWorker(config: WorkerConfig): WorkerHandle {
    const launched = this.launch();
    const worker: WorkerHandle = new WorkerHandle(launched, (message) => this.receive(worker, message));
    this.workers.add(worker);
    worker.send({ type: 'configure', config });
    worker.onRing(() => this.guarded(() => (worker.readJournal(), this.dispatch())));
    void launched.ended.then((ending) => this.guarded(() => this.replace(worker, ending)));
    // After the files have been handed out, since starting the reaper takes a moment.
    setImmediate(() => this.updateReaper());
    return worker;
  }

  private launch(): Launched {
    const { inspectAddress } = this.options;
    const { env } = this.hosts;
    const taken = new Set([...this.workers].map(({ launched }) => launched.id));
    let id = 1;
    while (taken.has(id)) id++;
    // Node reads some variables only as it starts, so a worker that was started before the global set-up will not do.
    const isUsual = id === 1 && inspectAddress === undefined && Object.keys(env).length === 0;
    return (isUsual && takeEarlyWorker()) || launchWorker(id, env, inspectAddress);
  }

  private serve(worker: WorkerHandle, request: Request): void {
    if (request.type !== 'use') return this.locks.handle(worker, request);
    if (this.current!.isAborted) return;
    void this.hosts.use(request.resource).then((answer) => worker.reply({ ticket: request.ticket, answer }));
  }

  private updateReaper(): void {
    this.reaper.watch([...this.workers].flatMap(({ launched }) => launched.child.pid ?? []));
  }

  private receive(worker: WorkerHandle, message: WorkerMessage): void {
    const run = this.current;
    const progress = worker.files[0];
    if (!run || !progress || message.type === 'step') return;
    if ('ticket' in message) return this.serve(worker, message);
    if (message.type === 'trace' || message.type === 'coverage') return run.listener.onWorkerData(message);
    if (message.type === 'snapshot') return run.listener.onSnapshot?.(progress.file, message);
    if (message.type === 'file-started') {
      worker.isInFile = true;
      run.failedStarts = 0;
      run.firstFileAt ??= now();
    }
    if (message.type !== 'file-done' && message.type !== 'file-abandoned') return progress.handle(message);

    worker.isInFile = false;
    if (message.leftover) run.replacements.note(message.leftover, progress.file);
    if (message.type === 'file-abandoned') {
      progress.suspend();
      run.queue.unshift(...worker.files.splice(0).filter(() => !run.isAborted));
      return worker.dismiss();
    }
    worker.files.shift();
    if (!run.config.engine.listOnly) progress.failUnfinished();
    progress.finishFile(message.durationMs);
    run.listener.onFileDone(progress, message.dependencies);
    if (message.retires && !run.isAborted) run.queue.unshift(...worker.files.splice(0));
    if (message.retires || worker.hasLongJournal) worker.dismiss();
  }

  private replace(worker: WorkerHandle, ending: Awaited<WorkerHandle['launched']['ended']>): void {
    this.workers.delete(worker);
    const loss = worker.conclude(ending);
    this.locks.free(worker);
    this.updateReaper();
    const run = this.current;
    if (!run) return;

    const interrupted = worker.isInFile ? worker.files.shift()! : undefined;
    if (!run.isAborted) {
      if (!interrupted && worker.files.length > 0 && ++run.failedStarts >= MAX_FAILED_STARTS) {
        throw new Error(`Workers keep ending before they start a file. ${loss.message}`);
      }
      run.queue.unshift(...worker.files);
      if (interrupted?.recover(loss, worker.watchdog.step, worker.watchdog.elapsedMs)) {
        run.queue.unshift(interrupted);
      } else if (interrupted) {
        interrupted.finishFile();
        run.listener.onFileDone(interrupted, undefined);
      }
    }
    this.dispatch();
  }
}
