import type { WorkerConfig } from '../../worker/channel/messages';

/** What Node, its libraries or the system read only as a process starts. */
const READ_AT_START = /^(?:NODE_(?!ENV$)|UV_|SSL_|OPENSSL_|ICU_|LD_|DYLD_|LC_|LANG|TMPDIR$|\w*_COLOR$|\w*_PROXY$)/i;

export interface WorkerKind {
  /** A worker takes the files of all projects that have its key. */
  readonly key: string;
  /** The variables to start it with. It sets the others itself, for each project. */
  readonly env: NodeJS.ProcessEnv;
}

const kinds = new WeakMap<WorkerConfig, WorkerKind>();

export function variablesOf({ env }: WorkerConfig): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(env).map(([name, value]) => [name, value ?? undefined]));
}

export function kindOf(config: WorkerConfig): WorkerKind {
  if (kinds.has(config)) return kinds.get(config)!;
  const { project, share, transform, cacheFolder, oneFileOnly } = config;
  const names = Object.keys(config.env).filter((name) => name !== 'PWD');
  // A module that `NODE_OPTIONS` preloads may read any variable.
  const isReadAtStart = names.some(
    (name) => READ_AT_START.test(name) || config.env[name] === null || process.env.NODE_OPTIONS,
  );
  const env = isReadAtStart ? variablesOf(config) : {};
  // What a shared package or a transform hook does to the process stays for the worker's life.
  const lasting = share.length > 0 || transform ? [project, config.env] : undefined;
  const kind = { key: JSON.stringify([Object.entries(env), lasting, cacheFolder, oneFileOnly]), env };
  kinds.set(config, kind);
  return kind;
}
