import { projectPath } from '../../system/paths';
import type { ResourceAddress, ResourceAnswer, SentError, WorkerConfig } from '../../worker/channel/messages';
import { unpackAnswer } from '../../worker/hosting/crossing';
import type { EnvChanges, HostJob } from '../../worker/hosting/messages';
import { HostHandle } from './host-handle';

export interface HostsListener {
  onOutput(text: string): void;
  /** For what no test is failed for, such as a teardown that throws. */
  onFault(level: 'warning' | 'error', message: string): void;
}

interface Entry {
  readonly path: string;
  readonly host: HostHandle;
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

/** What outlives the workers: the global set-up, and the shared resources that have been asked for. */
export class Hosts {
  /** The variables that the global set-up has changed. */
  env: EnvChanges = {};
  /** The files that the global set-up loaded when it last ran, even if it failed. */
  setupFiles: readonly string[] = [];
  private globalSetup?: HostHandle;
  private readonly resources = new Map<string, Entry>();
  private config!: WorkerConfig;
  private listener!: HostsListener;

  /** Until the next call, which in watch mode is that of the next run. */
  reportTo(listener: HostsListener): void {
    this.listener = listener;
  }

  /** Runs the global set-up, unless that is up already, and throws if it fails. */
  async prepare(config: WorkerConfig, signal: AbortSignal | undefined): Promise<void> {
    this.config = config;
    const { globalSetup, globalTeardown, engine } = config;
    if (globalSetup.length + globalTeardown.length === 0) return;
    const host = (this.globalSetup ??= this.launch('The global set-up', { globalSetup, globalTeardown }, 0));
    const giveUp = (): void => void host.close();
    signal?.addEventListener('abort', giveUp);
    const answer = await host.answer;
    signal?.removeEventListener('abort', giveUp);
    this.setupFiles = [...host.files];
    if (signal?.aborted) return;
    if ('error' in answer) throw new Error(describe(answer.error, engine.root));
    this.env = unpackAnswer(answer) as EnvChanges;
  }

  use(resource: ResourceAddress): Promise<ResourceAnswer> {
    const key = keyOf(resource);
    if (!this.resources.has(key)) {
      const { root, timeoutsOff } = this.config.engine;
      const { path, line, timeout } = resource;
      const subject = `The shared resource at ${projectPath(root, path)}:${line}`;
      const uses = new Set<string>();
      this.resources.set(key, { path, uses, host: this.launch(subject, { resource }, timeoutsOff ? 0 : timeout, key) });
    }
    return this.resources.get(key)!.host.answer;
  }

  /** Whether the global set-up has loaded one of the files. */
  isSetUpFrom(paths: readonly string[]): boolean {
    return paths.some((path) => this.setupFiles.includes(path));
  }

  /** Closes the resources that have loaded one of the files. Returns the modules that define them. */
  closeChanged(paths: readonly string[]): Promise<string[]> {
    return this.closeResources(({ host }) => paths.some((path) => host.files.has(path)));
  }

  /** So that the next run of watch mode tries again. */
  async closeFailed(): Promise<void> {
    await this.closeResources(({ host }) => host.state !== 'up');
    if (this.globalSetup?.state === 'failed') await this.close();
  }

  async close(): Promise<void> {
    // One that is still starting can ask for another.
    while (this.resources.size > 0) await this.closeResources(() => true);
    await this.globalSetup?.close();
    this.globalSetup = undefined;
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

  private useFor(user: string, resource: ResourceAddress): Promise<ResourceAnswer> {
    if (this.needs(keyOf(resource), user)) {
      const message = 'It uses a resource that needs it in turn. Break the circle.';
      return Promise.resolve({ error: { message, frames: '' } });
    }
    this.resources.get(user)?.uses.add(keyOf(resource));
    return this.use(resource);
  }

  private launch(subject: string, job: HostJob, timeout: number, key = ''): HostHandle {
    const { engine, cacheFolder, tsconfig, transform } = this.config;
    const settings = { root: engine.root, cacheFolder, tsconfig, transform };
    return new HostHandle(
      { subject, job, settings, timeout, env: { ...process.env, ...('resource' in job && this.env) } },
      {
        use: (resource) => this.useFor(key, resource),
        onOutput: (text) => this.listener.onOutput(text),
        onFault: (level, error) => this.listener.onFault(level, describe(error, engine.root)),
      },
    );
  }
}
