import { syncBuiltinESMExports } from 'node:module';
import { inspect } from 'node:util';
import { trackConsole } from './console-state';
import { interceptLazyGlobals } from './lazy-globals';
import { WatchedObject, type Change, type Watched } from './watched-object';
import {
  announceWorkingFolder,
  watchProcessListeners,
  watchProcessState,
  watchProperty,
  watchValue,
} from './watched-process';

/** Node's `fetch` keeps its connection pool in a global that cannot be deleted. */
function isFetchPool(key: string | symbol): boolean {
  if (typeof key !== 'symbol' || !key.description?.startsWith('undici.globalDispatcher')) return false;
  return /^(?:Agent|Dispatcher1Wrapper)$/.test(
    (Reflect.get(globalThis, key) as object | undefined)?.constructor.name ?? '',
  );
}

function isInternal(key: string | symbol): boolean {
  return typeof key === 'symbol' || key.startsWith('_');
}

/** What the files of one worker share: globals, built-ins and the process. It logs their changes, to undo them. */
export class SharedState {
  private readonly watched: Watched[] = [];
  private readonly seen = new Set<unknown>();
  private readonly listeners: Watched[];
  private readonly resetConsole = trackConsole();
  private log: Change[] = [];

  constructor() {
    interceptLazyGlobals((value) => this.watchWithPrototype(value));
    const { getBuiltinModule } = process;
    process.getBuiltinModule = (id: string): never => this.watchBuiltIn(getBuiltinModule(id)) as never;
    this.watch(globalThis, isFetchPool);
    this.watch(process, (key) => key === '_eventsCount' || key === '_events');
    for (const stream of [process.stdout, process.stderr]) this.watch(stream, isInternal);
    for (const part of [process.argv, process.versions, process.hrtime, inspect.defaultOptions, require.extensions])
      this.watch(part);
    this.watchMembers(globalThis);
    for (const value of [Buffer, performance, console, JSON, Math, Reflect, Intl, Atomics])
      this.watchWithPrototype(value);
    this.watchWithPrototype(Object.getPrototypeOf(Uint8Array));
    this.watchWithPrototype(Intl.DateTimeFormat);
    this.watched.push(...watchProcessState());
    this.listeners = watchProcessListeners();
  }

  watch(object: object, ignores?: (key: string | symbol) => boolean): void {
    if (this.seen.has(object)) return;
    this.seen.add(object);
    this.watched.push(new WatchedObject(object, ignores));
  }

  /** Call this before anyone gets the chance to patch the module. */
  watchBuiltIn(exports: object | undefined): object | undefined {
    if (!exports || this.seen.has(exports)) return exports;
    this.watchWithPrototype(exports);
    this.watchMembers(exports);
    const { promises } = exports as { promises?: object };
    if (promises) this.watch(promises);
    this.watchSettings(exports);
    return exports;
  }

  /** What has changed since the last call. Unless it is given to `remember`, it stays for good. */
  takeChanges(): Change[] {
    return collect(this.listeners, collect(this.watched, []));
  }

  remember(changes: readonly Change[]): void {
    for (let index = 0; index < changes.length; index++) this.log[this.log.length] = changes[index]!;
  }

  /** Returns whether all could be undone. */
  undoAll(): boolean {
    const { log } = this;
    this.log = [];
    const latest = collect(this.watched, []);
    let isClean = undo(latest);
    const listening = collect(this.listeners, []);
    isClean = undo(listening) && isClean;
    isClean = undo(log) && isClean;
    this.resetConsole();
    performance.clearMarks();
    performance.clearMeasures();
    if (latest.length + listening.length + log.length > 0) {
      this.takeChanges();
      syncBuiltinESMExports();
      announceWorkingFolder();
    }
    return isClean;
  }

  /** Settings that a built-in keeps behind accessors or functions. */
  private watchSettings(exports: Partial<typeof import('node:https') & typeof import('node:dns')>): void {
    const { globalAgent, getDefaultResultOrder, setDefaultResultOrder } = exports;
    if (globalAgent) {
      this.watched.push(watchProperty(exports, 'globalAgent'));
      this.watch(globalAgent.options);
    }
    if (getDefaultResultOrder) this.watched.push(watchValue(getDefaultResultOrder, setDefaultResultOrder!));
  }

  private watchWithPrototype(value: unknown): void {
    if (Object(value) !== value) return;
    this.watch(value as object);
    const { prototype } = value as { prototype?: object };
    if (typeof value === 'function' && prototype) this.watch(prototype);
  }

  /** Only classes that are there already: reading a lazy getter would load what is behind it. */
  private watchMembers(owner: object): void {
    for (const name of Object.getOwnPropertyNames(owner)) {
      const value: unknown = /^[A-Z]/.test(name) && Object.getOwnPropertyDescriptor(owner, name)!.value;
      if (typeof value === 'function') this.watchWithPrototype(value);
    }
  }
}

function collect(watched: readonly Watched[], changes: Change[]): Change[] {
  for (let index = 0; index < watched.length; index++) watched[index]!.collect(changes);
  return changes;
}

function undo(changes: readonly Change[]): boolean {
  let isClean = true;
  for (let index = changes.length - 1; index >= 0; index--) isClean = changes[index]!.undo() && isClean;
  return isClean;
}
