import { syncBuiltinESMExports } from 'node:module';
import type { Readable } from 'node:stream';
import { inspect } from 'node:util';
import { whenExpectLoads } from '../../api/assertions/expect';
import { startImmediate, startTimer, stopTimer } from '../../system/clock';
import { wrapCalls } from '../../system/patches';
import type { Leftover } from '../channel/messages';
import { thenFinally } from '../channel/pauses';
import { interceptFirstUse } from './accessors';
import { trackConsole } from './console-state';
import { HiddenClasses } from './hidden-classes';
import { watchNativeExports } from './native-exports';
import { runLasting } from './ownership';
import { JEST_REGISTRY, PermanentChanges } from './permanent-changes';
import { Reachable } from './reachable';
import { Registrations } from './registrations';
import { nameOf, type Change, type Watched } from './watched-object';
import { announceWorkingFolder, watchProcessState, watchReading } from './watched-process';

/** The prototypes that no property leads to, only a value of their kind. */
function unnamedPrototypes(): unknown[] {
  const [timer, immediate] = [startTimer(() => {}), startImmediate(() => {})];
  stopTimer(timer);
  clearImmediate(immediate);
  const iterators = [[], '', new Map(), new Set()].map((iterable) => iterable[Symbol.iterator]());
  const functions = [async () => {}, function* () {}, async function* () {}];
  return [timer, immediate, ...iterators, ''.matchAll(/./g), ...functions].map(Object.getPrototypeOf);
}

/** What the files of one worker share: globals, built-ins and the process. It logs their changes, to undo them. */
export class SharedState {
  private readonly reachable = new Reachable((object, key) => object === globalThis && this.permanent.isFetchPool(key));
  private readonly watched = this.reachable.parts;
  private readonly listeners = this.reachable.listeners;
  private readonly builtIns = new Set<object>();
  private readonly hiddenClasses = new HiddenClasses((prototype) => this.reachable.add(prototype));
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
    const { reachable } = this;
    this.permanent = new PermanentChanges(reachable, isPackageLoading);
    this.registrations = new Registrations(isPackageLoading);
    // The globals lead to parts of these.
    for (const name of ['module', 'perf_hooks', 'process', 'events', 'stream'])
      this.prepare(process.getBuiltinModule(name)!, name);
    watchNativeExports((exports) => reachable.add(exports));
    wrapCalls(process, 'getBuiltinModule', (load, [id]) => this.watchBuiltIn(load() as object, id as string));
    // The first has a watch of its own, the second leads to the runner's code, and the third is Node's diary.
    for (const part of ['env', 'mainModule', 'moduleLoadList']) reachable.leaveOut(Reflect.get(process, part));
    interceptFirstUse(process, 'stdin', Object.getOwnPropertyDescriptor(process, 'stdin')!, (stdin) =>
      this.watched.push(watchReading(stdin as Readable)),
    );
    for (const root of [globalThis, process.stdout, process.stderr, inspect.defaultOptions, ...unnamedPrototypes()])
      reachable.add(root);
    this.watched.push(...watchProcessState());
    whenExpectLoads(
      (expect) => [expect, Reflect.get(globalThis, JEST_REGISTRY)].forEach((root) => reachable.add(root)),
      true,
    );
  }

  /** Call this before anyone gets the chance to patch the module. */
  watchBuiltIn(exports: object | undefined, id: string): object | undefined {
    if (exports && !this.builtIns.has(exports)) this.prepare(exports, id.replace(/^node:/, ''));
    this.reachable.add(exports);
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

  private prepare(exports: object, name: string): void {
    this.builtIns.add(exports);
    this.registrations.attachTo(name, exports);
    this.hiddenClasses.attachTo(name, exports);
    this.prepareBuiltIn(name, exports);
    // They lead to its classes, which must be prepared before they are watched.
    if (/^(?:https?|http2|tls)$/.test(name)) process.getBuiltinModule('net');
  }
}

/** Returns a change that could not be undone, if there is one. */
function undo(changes: readonly Change[]): Change | undefined {
  let stuck: Change | undefined;
  for (let index = changes.length - 1; index >= 0; index--) if (!changes[index]!.undo()) stuck ??= changes[index];
  return stuck;
}
