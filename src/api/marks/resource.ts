import { defineTestAnnotation, demand, type Factory } from './test-annotation';

export interface ResourceContext {
  /** Adds a step of closing. They run last one first, also where the start fails after this call. */
  onClose(close: () => unknown): void;
  /** Starts another resource, unless it is up, and gives its value. That one is closed after this one. */
  use<Value>(resource: Resource<Value>): Promise<Value>;
  /** Aborts when the resource is to close, which may be before it has started. */
  readonly signal: AbortSignal;
}

export interface ResourceOptions {
  /** In milliseconds, for the start and again for closing. The default is 60,000, and 0 means no limit. */
  readonly timeout?: number;
}

/** How another process finds the same resource. */
export interface ResourceAddress {
  /** The module whose loading defines it. */
  readonly path: string;
  readonly line: number;
  /** Tells apart those that one line defines. */
  readonly ordinal: number;
  readonly timeout: number;
}

export class Resource<Value = unknown> {
  constructor(
    readonly address: ResourceAddress,
    readonly start: (context: ResourceContext) => Value | Promise<Value>,
  ) {}
}

/** What a resource gives to a `@Shared` field. */
export type ResourceValue<Of> = Of extends Resource<infer Value> ? Value : never;

const DEFAULT_TIMEOUT_MS = 60_000;
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

let defined: Resource[] = [];

/** Each test file evaluates its modules anew, and must count their resources from the start. */
export function forgetResources(): void {
  defined = [];
}

function definedAt({ path, line }: Pick<ResourceAddress, 'path' | 'line'>): Resource[] {
  return defined.filter(({ address }) => address.path === path && address.line === line);
}

export function findResource(address: ResourceAddress): Resource | undefined {
  return definedAt(address)[address.ordinal];
}

/** The outermost call below the loader, since a module can define a resource through a helper in another file. */
function placeInLoadingModule(): Pick<ResourceAddress, 'path' | 'line'> | undefined {
  const trace: { stack?: string } = {};
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 100;
  Error.captureStackTrace(trace, defineResource);
  Error.stackTraceLimit = limit;
  let place;
  for (const frame of String(trace.stack).split('\n')) {
    const [, path, line] = /^\s+at (?:.*? \()??((?:\/|[A-Za-z]:\\|node:|file:).*):(\d+):\d+\)?$/.exec(frame) ?? [];
    if (path === undefined) continue;
    if (path.startsWith(__dirname) || path.startsWith('node:') || /^\s+at async /.test(frame)) break;
    const { fileURLToPath } = require('node:url') as typeof import('node:url');
    place = { path: path.startsWith('file:') ? fileURLToPath(path) : path, line: Number(line) };
  }
  return place;
}

/**
 * Defines something that starts once in a run, in a process of its own, when the first class needs it. Call this at
 * the top level of a module. The value that `start` returns is copied to the tests, so it must be plain data.
 *
 * @example
 * export const db = defineResource(async ({ onClose }) => {
 *   const server = await startDatabase();
 *   onClose(() => server.stop());
 *   return { url: server.url };
 * });
 */
export function defineResource<Value>(
  start: (context: ResourceContext) => Value | Promise<Value>,
  options: ResourceOptions = {},
): Resource<Value> {
  demand(typeof start === 'function', 'defineResource needs a function, as in defineResource(async () => ({ url })).');
  const { timeout = DEFAULT_TIMEOUT_MS, ...unknown } = Object(options) as ResourceOptions;
  demand(
    typeof options === 'object' && Object.keys(unknown).length === 0 && typeof timeout === 'number' && timeout >= 0,
    'defineResource takes one option, in milliseconds, as in defineResource(start, { timeout: 120_000 }).',
  );
  const place = placeInLoadingModule();
  demand(place !== undefined, 'defineResource cannot tell which module called it. Call it at the top level of one.');
  const address = { ...place, ordinal: definedAt(place).length, timeout: timeout > MAX_TIMEOUT_MS ? 0 : timeout };
  const resource = new Resource(address, start);
  defined.push(resource);
  return resource;
}

/**
 * Gives a field the value of a resource. A static field has it before any hook of its class runs.
 *
 * @example
 * @Shared(db) static db: { url: string };
 */
export const Shared: Factory<'field', { resource: Resource }, [resource: Resource]> = defineTestAnnotation('Shared', {
  targets: ['field'],
  read(resource: Resource) {
    demand(resource instanceof Resource, 'needs what defineResource returned, as in @Shared(db). Check the import.');
    return { resource };
  },
});
