import { join } from 'node:path';
import { now } from '../system/clock';
import type { RunEvent } from '../events/events';
import type { Request, WorkerConfig, WorkerMessage } from '../worker/channel/messages';
import type { Job, Task } from './job';
import { FileProgress } from './progress/file-progress';
import { launchWorker, takeEarlyWorker, type Launched } from './processes/launch';
import { Reaper } from './processes/reaper';
import { Replacements } from './replacements';
import { Hosts } from './sharing/hosts';
import { Locks } from './sharing/locks';
import { WorkerHandle } from './processes/worker-handle';
import { kindOf, type WorkerKind } from './processes/worker-kind';

const POLL_MS = 40;
/** Up to this many files, a second worker costs more than it saves, unless the first proves slow. */
const TINY_RUN = 12;
const SLOW_START_MS = 150;
const MAX_FILES_IN_HAND = 12;
const MAX_FAILED_STARTS = 5;

export interface PoolOptions {
  /** That of the run, from which paths are shown. */
  root: string;
  size: number;
  /** Start all workers at once, even for a few files. */
  eager: boolean;
  /** Keep idle workers for the next run. */
  keepWarm: boolean;
  inspectAddress?: string;
}

interface Run {
  readonly queue: Task[];
  readonly finish: (error?: Error) => void;
  readonly replacements: Replacements;
  firstFileAt?: number;
  failedStarts: number;
  isAborted: boolean;
}

/** Starts, feeds, watches and replaces workers. */
export class Pool {
  readonly hosts: Hosts;
  private readonly locks = new Locks();
  private readonly workers = new Set<WorkerHandle>();
  private readonly reaper = new Reaper();
  private current?: Run;
  private runCount = 0;

  constructor(private readonly options: PoolOptions) {
    this.hosts = new Hosts(options.root);
  }

  /** `onEvent` takes what concerns no one file. */
  run(jobs: readonly Job[], onEvent: (event: RunEvent) => void): Promise<void> {
    return new Promise((resolve, reject) => {
      const poll = setInterval(() => this.guarded(() => this.poll()), POLL_MS);
      const finish = (error?: Error): void => {
        clearInterval(poll);
        this.current = undefined;
        if (error) reject(error);
        else resolve();
      };
      const queue = jobs.map((job) => ({ ...job, progress: new FileProgress(job.selection, job.onEvent) }));
      this.current = {
        queue,
        finish,
        replacements: new Replacements(this.options.root, onEvent),
        failedStarts: 0,
        isAborted: false,
      };
      this.runCount++;
      for (const worker of this.workers) worker.config = undefined;
      this.guarded(() => this.dispatch());
    });
  }

  /** Starts no further file. Returns how many will not run. */
  skipRemaining(): number {
    const queue = this.current?.queue ?? [];
    const resumed = queue.filter(({ progress }) => progress.hasStarted);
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
    await this.endWorkers();
    this.reaper.close();
    await this.hosts.close();
  }

  /** Also ends the workers, so that the next run gets new ones. */
  resize(size: number): Promise<void> {
    this.options.size = size;
    return this.endWorkers();
  }

  private async endWorkers(): Promise<void> {
    for (const worker of this.workers) {
      if (worker.files.length > 0) worker.kill();
      else worker.dismiss();
    }
    await Promise.all([...this.workers].map(({ launched }) => launched.ended));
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
    const { queue } = run;
    const { size, eager, keepWarm } = this.options;
    for (const worker of this.workers)
      if (!worker.isLeaving && worker.files.length === 0 && queue.length > 0 && !this.give(worker, queue))
        worker.dismiss();
    const available = [...this.workers].filter(({ isLeaving }) => !isLeaving);
    const isSlow = run.firstFileAt !== undefined && now() - run.firstFileAt > SLOW_START_MS;
    const wanted = eager || isSlow || queue.length > TINY_RUN ? size : 1;
    // A worker that is leaving may still hold the port that goes with its id, so its successor waits for it.
    while (queue.length > 0 && this.workers.size < size && available.length < wanted) {
      available.push(this.startWorker(kindOf(queue[0]!.config)));
      this.give(available.at(-1)!, queue);
    }
    // A file in hand saves waiting for the main process. Near the end it would only unbalance the workers.
    const depth = Math.min(MAX_FILES_IN_HAND, 1 + Math.floor(queue.length / (4 * size)));
    const takesMore = ({ config }: WorkerHandle): boolean => !config!.engine.bail && !config!.oneFileOnly;
    // In turns, so that the longest files, which come first, are spread over the workers.
    for (let inHand = 1; inHand < depth; inHand++) {
      for (const worker of available) if (worker.files.length === inHand && takesMore(worker)) this.give(worker, queue);
    }
    for (const worker of available) worker.flush();

    const isBusy = [...this.workers].some(({ files }) => files.length > 0);
    // Told now, a worker ends while this process is still reading its last results.
    if (!keepWarm && queue.length === 0) for (const worker of this.workers) worker.dismiss();
    if (queue.length === 0 && !isBusy) run.finish();
  }

  /** Returns whether the queue had a file that the worker can take. */
  private give(worker: WorkerHandle, queue: Task[]): boolean {
    const at = queue.findIndex(({ config }) => config === worker.config || kindOf(config).key === worker.kind);
    if (at < 0) return false;
    const { config, progress } = queue[at]!;
    worker.files.push(...queue.splice(at, 1));
    if (config !== worker.config) {
      // All projects share the list of files with probes, which is too long to send at each change of project.
      const hasList = config.counting?.provider === 'istanbul' && config.counting === worker.config?.counting;
      const sent: WorkerConfig = hasList ? { ...config, counting: { provider: 'istanbul' } } : config;
      worker.send({ type: 'configure', config: sent, run: this.runCount });
      worker.config = config;
    }
    worker.send({ type: 'run', selection: progress.remaining });
    return true;
  }

  private startWorker({ key, env }: WorkerKind): WorkerHandle {
    const launched = this.launch(env);
    const worker: WorkerHandle = new WorkerHandle(launched, key, (message) => this.receive(worker, message));
    this.workers.add(worker);
    worker.onRing(() => this.guarded(() => (worker.readJournal(), this.dispatch())));
    void launched.ended.then((ending) => this.guarded(() => this.replace(worker, ending)));
    // After the files have been handed out, since starting the reaper takes a moment.
    setImmediate(() => this.updateReaper());
    return worker;
  }

  private launch(env: NodeJS.ProcessEnv): Launched {
    const { inspectAddress } = this.options;
    const taken = new Set([...this.workers].map(({ launched }) => launched.id));
    let id = 1;
    while (taken.has(id)) id++;
    const isUsual = id === 1 && inspectAddress === undefined && Object.keys(env).length === 0;
    return (isUsual && takeEarlyWorker()) || launchWorker(id, env, inspectAddress);
  }

  private serve(worker: WorkerHandle, request: Request): void {
    if (request.type !== 'use') return this.locks.handle(worker, request);
    if (this.current!.isAborted) return;
    void this.hosts
      .use(request.resource, worker.files[0]!.config)
      .then((answer) => worker.reply({ ticket: request.ticket, answer }));
  }

  private updateReaper(): void {
    this.reaper.watch([...this.workers].flatMap(({ launched }) => launched.child.pid ?? []));
  }

  private receive(worker: WorkerHandle, message: WorkerMessage): void {
    const run = this.current;
    const task = worker.files[0];
    if (!run || !task || message.type === 'step') return;
    if ('ticket' in message) return this.serve(worker, message);
    if (message.type === 'trace' || message.type === 'coverage' || message.type === 'snapshot')
      return task.onWorkerData(message);
    const { progress, config } = task;
    if (message.type === 'file-started') {
      worker.isInFile = true;
      run.failedStarts = 0;
      run.firstFileAt ??= now();
    }
    if (message.type !== 'file-done' && message.type !== 'file-abandoned') return progress.handle(message);

    worker.isInFile = false;
    if (message.leftover) run.replacements.note(message.leftover, join(config.engine.root, progress.file));
    if (message.type === 'file-abandoned') {
      progress.suspend();
      run.queue.unshift(...worker.files.splice(0).filter(() => !run.isAborted));
      return worker.dismiss();
    }
    worker.files.shift();
    if (!config.engine.listOnly) progress.failUnfinished();
    progress.finishFile(message.durationMs);
    task.onDone(progress, message.dependencies);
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
      if (interrupted?.progress.recover(loss, worker.watchdog.step, worker.watchdog.elapsedMs)) {
        run.queue.unshift(interrupted);
      } else if (interrupted) {
        interrupted.progress.finishFile();
        interrupted.onDone(interrupted.progress, undefined);
      }
    }
    this.dispatch();
  }
}
