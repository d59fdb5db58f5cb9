import { isWithin, projectPath } from '../../system/paths';
import type { ResourceAddress, ResourceAnswer, SentError, WorkerConfig } from '../../worker/channel/messages';
import { unpackAnswer } from '../../worker/hosting/crossing';
import type { HostJob, SetupResult } from '../../worker/hosting/messages';
import { variablesOf } from '../processes/worker-kind';
import { HostHandle } from './host-handle';

export interface HostsListener {
  onOutput(text: string): void;
  /** For what no test is failed for, such as a teardown that throws. */
  onFault(level: 'warning' | 'error', message: string): void;
}

interface Entry {
  readonly path: string;
  readonly host: HostHandle;
  /** Of the project that it runs under. */
  readonly config: WorkerConfig;
  /** The resources that it has asked for. */
  readonly uses: Set<string>;
}

const keyOf = ({ path, line, ordinal }: ResourceAddress): string => `${path}:${line}:${ordinal}`;

function describe({ message, frames, cause }: SentError, root: string): string {
  const places = frames.split('\n').map((frame) => /(?:\(|at )((?:\/|[A-Z]:).*:\d+):\d+\)?$/.exec(frame)?.[1] ?? '');
  const place = places.find((at) => at.startsWith(root) && !at.startsWith(__dirname) && !/node_modules/.test(at));
  const because = cause ? `\nCaused by: ${describe(cause, root)}` : '';
  return `${message}${place ? ` (${projectPath(root, place)})` : ''}${because}`;
}

/** What outlives the workers: the global set-ups, and the shared resources that have been asked for. */
export class Hosts {
  /** Projects that would run the same set-up in the same way share one. */
  private readonly setups = new Map<string, { host: HostHandle; projects: Set<string> }>();
  /** For each project, the files that its global set-up loaded when it last ran, even if it failed. */
  private readonly setupFiles = new Map<string, readonly string[]>();
  private readonly prepared = new Map<string, WorkerConfig>();
  private readonly resources = new Map<string, Entry>();
  private listener!: HostsListener;

  /** `root` is that of the run, from which paths are shown. */
  constructor(private readonly root: string) {}

  /** Until the next call, which in watch mode is that of the next run. */
  reportTo(listener: HostsListener): void {
    this.listener = listener;
  }

  /** Runs a project's global set-up, unless that is up already, and throws if it fails. Adds what it has set. */
  async prepare(config: WorkerConfig, signal: AbortSignal | undefined): Promise<WorkerConfig> {
    const hasSetup = config.globalSetup.length + config.globalTeardown.length > 0;
    const made = hasSetup ? await this.setUp(config, signal) : undefined;
    const ready = made
      ? {
          ...config,
          env: { ...config.env, ...made.env },
          dialects: { ...config.dialects, providedBySetup: made.provided },
        }
      : config;
    this.prepared.set(config.project, ready);
    return ready;
  }

  /** There is one of each resource. It runs under the project that holds its module, or else the first that asks. */
  use(resource: ResourceAddress, asking: WorkerConfig): Promise<ResourceAnswer> {
    const key = keyOf(resource);
    if (!this.resources.has(key)) {
      const { path, line, timeout } = resource;
      const around = [asking, ...this.prepared.values()].filter(({ engine }) => isWithin(path, engine.root));
      const config = around.sort((left, right) => right.engine.root.length - left.engine.root.length)[0] ?? asking;
      const subject = `The shared resource at ${projectPath(this.root, path)}:${line}`;
      const host = this.launch(subject, { resource }, config, config.engine.timeoutsOff ? 0 : timeout, key);
      this.resources.set(key, { path, config, uses: new Set(), host });
    }
    return this.resources.get(key)!.host.answer;
  }

  setupFilesOf(project: string): readonly string[] {
    return this.setupFiles.get(project) ?? [];
  }

  /** Closes the resources that have loaded one of the files. Returns the modules that define them. */
  closeChanged(paths: readonly string[]): Promise<string[]> {
    return this.closeResources(({ host }) => paths.some((path) => host.files.has(path)));
  }

  /** So that the next run of watch mode tries again. */
  async closeFailed(): Promise<void> {
    await this.closeResources(({ host }) => host.state !== 'up');
    const failed = [...this.setups.values()].filter(({ host }) => host.state === 'failed');
    await this.close((project) => failed.some(({ projects }) => projects.has(project)));
  }

  /** Closes all, or what runs under some projects. */
  async close(isChosen: (project: string) => boolean = () => true): Promise<void> {
    // One that is still starting can ask for another.
    while ((await this.closeResources(({ config }) => isChosen(config.project))).length > 0);
    for (const [key, { host, projects }] of [...this.setups].reverse()) {
      if (![...projects].some(isChosen)) continue;
      await host.close();
      this.setups.delete(key);
    }
    for (const project of this.prepared.keys()) if (isChosen(project)) this.prepared.delete(project);
  }

  private async setUp(config: WorkerConfig, signal: AbortSignal | undefined): Promise<SetupResult> {
    const { project, globalSetup, globalTeardown, workingFolder, env } = config;
    const key = JSON.stringify([globalSetup, globalTeardown, workingFolder, env]);
    if (!this.setups.has(key)) {
      const subject = `The global set-up${project && ` of ${project}`}`;
      this.setups.set(key, {
        host: this.launch(subject, { globalSetup, globalTeardown, project }, config, 0),
        projects: new Set(),
      });
    }
    const { host, projects } = this.setups.get(key)!;
    projects.add(project);
    const giveUp = (): void => void host.close();
    signal?.addEventListener('abort', giveUp);
    const answer = await host.answer;
    signal?.removeEventListener('abort', giveUp);
    this.setupFiles.set(project, [...host.files]);
    if (signal?.aborted) return { env: {} };
    if ('error' in answer) throw new Error(describe(answer.error, this.root));
    return unpackAnswer(answer) as SetupResult;
  }

  /** A resource takes those that use it along, and is closed after them. */
  private async closeResources(isChosen: (entry: Entry) => boolean): Promise<string[]> {
    const closed: string[] = [];
    const close = async (key: string, entry: Entry): Promise<void> => {
      for (const [user, other] of this.resources) if (other.uses.has(key)) await close(user, other);
      await entry.host.close();
      this.resources.delete(key);
      closed.push(entry.path);
    };
    for (const [key, entry] of [...this.resources].reverse())
      if (this.resources.has(key) && isChosen(entry)) await close(key, entry);
    return closed;
  }

  private needs(key: string, other: string): boolean {
    return key === other || [...(this.resources.get(key)?.uses ?? [])].some((used) => this.needs(used, other));
  }

  private useFor(user: string, resource: ResourceAddress, config: WorkerConfig): Promise<ResourceAnswer> {
    if (this.needs(keyOf(resource), user)) {
      const message = 'It uses a resource that needs it in turn. Break the circle.';
      return Promise.resolve({ error: { message, frames: '' } });
    }
    this.resources.get(user)?.uses.add(keyOf(resource));
    return this.use(resource, config);
  }

  private launch(subject: string, job: HostJob, config: WorkerConfig, timeout: number, key = ''): HostHandle {
    const { engine, cacheFolder, tsconfig, transform, workingFolder } = config;
    const settings = { root: engine.root, cacheFolder, tsconfig, transform };
    return new HostHandle(
      { subject, job, settings, timeout, workingFolder, env: { ...process.env, ...variablesOf(config) } },
      {
        use: (resource) => this.useFor(key, resource, config),
        onOutput: (text) => this.listener.onOutput(text),
        onFault: (level, error) => this.listener.onFault(level, describe(error, this.root)),
      },
    );
  }
}
