import { syncBuiltinESMExports } from 'node:module';
import { inspect } from 'node:util';
import { whenExpectLoads } from '../../api/assertions/expect';
import type { Leftover } from '../channel/messages';
import { thenFinally } from '../channel/pauses';
import { trackConsole } from './console-state';
import { interceptLazyGlobals } from './lazy-globals';
import { watchNativeExports } from './native-exports';
import { runLasting } from './ownership';
import { JEST_REGISTRY, PermanentChanges } from './permanent-changes';
import { Registrations } from './registrations';
import { nameOf, WatchedObject, type Change, type Watched } from './watched-object';
import { announceWorkingFolder, watchProcessListeners, watchProcessState, watchSettingsOf } from './watched-process';

function isInternal(key: string | symbol): boolean {
  return typeof key === 'symbol' || key.startsWith('_');
}

/** What the files of one worker share: globals, built-ins and the process. It logs their changes, to undo them. */
export class SharedState {
  private readonly watched: Watched[] = [];
  private readonly seen = new Set<unknown>();
  private readonly listeners: Watched[];
  private readonly resetConsole = trackConsole();
  private readonly permanent: PermanentChanges;
  private readonly registrations: Registrations;
  private log: Change[] = [];
  /** Those that have to look again once their changes are undone. */
  private changed: Watched[] = [];
  private lastingDepth = 0;
  private wrappedPatch?: Leftover;

  /** `prepareBuiltIn` may change a built-in for good, before anybody has it. */
  constructor(
    isPackageLoading: () => boolean,
    private readonly prepareBuiltIn: (name: string, exports: object) => void,
  ) {
    this.permanent = new PermanentChanges(this.seen, isPackageLoading);
    this.registrations = new Registrations(isPackageLoading);
    for (const name of ['module', 'perf_hooks']) this.registrations.attachTo(name, process.getBuiltinModule(name)!);
    watchNativeExports((exports) => this.watchNative(exports));
    interceptLazyGlobals((value) => this.watchWithPrototype(value));
    const { getBuiltinModule } = process;
    process.getBuiltinModule = (id: string): never => this.watchBuiltIn(getBuiltinModule(id), id) as never;
    this.watch(globalThis, (key) => this.permanent.isFetchPool(key));
    this.watch(process, (key) => key === '_eventsCount' || key === '_events');
    for (const stream of [process.stdout, process.stderr]) this.watch(stream, isInternal);
    for (const part of [process.argv, process.versions, process.hrtime, inspect.defaultOptions]) this.watch(part);
    this.watchMembers(globalThis);
    for (const value of [Buffer, performance, console, JSON, Math, Reflect, Intl, Atomics])
      this.watchWithPrototype(value);
    this.watchWithPrototype(Object.getPrototypeOf(Uint8Array));
    this.watchWithPrototype(Intl.DateTimeFormat);
    this.watched.push(...watchProcessState());
    this.listeners = watchProcessListeners();
    whenExpectLoads(() => {
      // `expect.extend` in one file must not reach the next.
      const registry = Reflect.get(globalThis, JEST_REGISTRY) as Record<string, object> | undefined;
      for (const part of [registry?.matchers, registry?.customEqualityTesters]) if (part) this.watch(part);
    }, true);
  }

  watch(object: object, ignores?: (key: string | symbol) => boolean): void {
    if (this.seen.has(object)) return;
    this.seen.add(object);
    this.watched.push(new WatchedObject(object, ignores));
  }

  /** Call this before anyone gets the chance to patch the module. */
  watchBuiltIn(exports: object | undefined, id: string): object | undefined {
    if (!exports || this.seen.has(exports)) return exports;
    const name = id.replace(/^node:/, '');
    if (name !== 'module' && name !== 'perf_hooks') this.registrations.attachTo(name, exports);
    this.prepareBuiltIn(name, exports);
    // Their servers and sockets inherit from its classes.
    if (/^(?:https?|http2|tls)$/.test(name)) process.getBuiltinModule('net');
    this.watchNative(exports);
    const { promises } = exports as { promises?: object };
    if (promises) this.watch(promises);
    this.watched.push(...watchSettingsOf(exports));
    const { globalAgent } = exports as { globalAgent?: { options: object } };
    if (globalAgent) this.watch(globalAgent.options);
    return exports;
  }

  /** Until the file ends, no global can be made permanent. */
  softenGlobals(): void {
    this.permanent.softensGlobals = true;
  }

  /** Takes the process as it is now for the state to go back to. */
  accept(): void {
    this.takeChanges();
  }

  /** Runs work whose changes stay, as do its timers and handles. With `mayWrap`, it may build on a file's own patch. */
  forGood<Result>(work: () => Result, mayWrap = true): Result {
    if (this.lastingDepth++ === 0) this.log = this.log.concat(this.takeChanges());
    return thenFinally(
      () => runLasting(work),
      () => {
        if (--this.lastingDepth > 0) return;
        const isPatched = ({ object, key }: Change): boolean =>
          key !== undefined && this.log.some((earlier) => earlier.object === object && earlier.key === key);
        const wrapped = this.takeChanges().find(isPatched);
        if (wrapped && mayWrap) this.wrappedPatch = { kind: 'wrapped patch', what: nameOf(wrapped) };
      },
    );
  }

  /** Returns something that could not be undone, if there is any. */
  undoAll(): Leftover | undefined {
    const { log } = this;
    this.log = [];
    const registered = this.registrations.undoAll();
    const latest = this.collect(this.watched, []);
    let stuck = undo(latest);
    const listening = this.collect(this.listeners, []);
    stuck = undo(listening) ?? stuck;
    stuck = undo(log) ?? stuck;
    this.resetConsole();
    performance.clearMarks();
    performance.clearMeasures();
    if (latest.length + listening.length + log.length > 0) {
      this.collect([...new Set(this.changed)], []);
      this.changed = [];
      syncBuiltinESMExports();
      announceWorkingFolder();
    }
    const culprit = stuck && this.permanent.culpritOf(stuck.object, stuck.key);
    this.permanent.finishFile();
    return stuck ? { kind: 'global', what: nameOf(stuck), ...culprit } : (registered ?? this.wrappedPatch);
  }

  private takeChanges(): Change[] {
    return this.collect(this.listeners, this.collect(this.watched, []));
  }

  private collect(watched: readonly Watched[], changes: Change[]): Change[] {
    for (let index = 0; index < watched.length; index++) {
      const { length } = changes;
      watched[index]!.collect(changes);
      if (changes.length > length) this.changed[this.changed.length] = watched[index]!;
    }
    return changes;
  }

  private watchNative(exports: unknown): void {
    if (Object(exports) !== exports || this.seen.has(exports)) return;
    this.watchWithPrototype(exports);
    this.watchMembers(exports as object);
  }

  private watchWithPrototype(value: unknown): void {
    if (Object(value) !== value) return;
    this.watch(value as object);
    const { prototype } = value as { prototype?: object };
    // The prototype of a native stream has an `onread` that looks like data but is not. To set it aborts the process.
    if (typeof value === 'function' && prototype && !Object.hasOwn(prototype, 'isStreamBase')) this.watch(prototype);
  }

  /** Only classes that are there already: reading a lazy getter would load what is behind it. */
  private watchMembers(owner: object): void {
    for (const name of Object.getOwnPropertyNames(owner)) {
      const value: unknown = /^[A-Z]/.test(name) && Object.getOwnPropertyDescriptor(owner, name)!.value;
      if (typeof value === 'function') this.watchWithPrototype(value);
    }
  }
}

/** Returns a change that could not be undone, if there is one. */
function undo(changes: readonly Change[]): Change | undefined {
  let stuck: Change | undefined;
  for (let index = changes.length - 1; index >= 0; index--) if (!changes[index]!.undo()) stuck ??= changes[index];
  return stuck;
}
