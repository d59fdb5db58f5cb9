// Some built-ins keep what is registered with them out of sight, where comparing properties cannot find it.
import { isDeepStrictEqual } from 'node:util';
import { wrapCalls, type Around } from '../../system/patches';
import type { Leftover } from '../channel/messages';
import { culpritIn, placesIn, traceBelow } from './culprit';
import { isLasting } from './ownership';
import { attempt } from './watched-process';

type Method = (...args: unknown[]) => unknown;
type Methods = Record<string, Method>;

const { getPrototypeOf } = Reflect;

/** The others that start with `set` change no setting, or one that is watched by its value. */
const SETTER = /^set(?!up|Timeout|Interval|Immediate|MaxListeners|UncaughtException)./;

const DECLARED_NAMES = /(?<=\b(?:let|const|class)[\s[{]{1,9})[A-Za-z_$][\w$]*/g;

/** Undoes what a file has registered with Node's built-ins. */
export class Registrations {
  private undoers: (() => unknown)[] = [];
  private readonly resetters: (() => void)[] = [];
  private permanent?: Leftover;

  constructor(private readonly isPackageLoading: () => boolean) {}

  /** Call this once for each built-in, before its members are remembered. */
  attachTo(name: string, exports: object): void {
    const members = exports as Methods;
    this.attachToSetters(name, members);
    switch (name) {
      case 'async_hooks':
        return this.onCall(members, 'createHook', (_, __, hook) => (hook as Methods).disable!());
      case 'perf_hooks':
        return this.onCall(members.PerformanceObserver!.prototype as Methods, 'observe', (self) => self.disconnect!());
      case 'diagnostics_channel':
        return this.attachToChannels(exports as typeof import('node:diagnostics_channel'));
      case 'v8':
        return this.attachToPromiseHooks(Reflect.get(exports, 'promiseHooks') as Methods);
      case 'vm':
        return this.attachToScripts(exports as typeof import('node:vm'));
      case 'test':
        return void this.resetters.push(() => (exports as typeof import('node:test')).mock.reset());
      case 'module':
        for (const method of ['register', 'registerHooks']) this.refuse(members, method, "a hook on Node's loader");
    }
  }

  /** Returns what cannot be undone, if there is any. */
  undoAll(): Leftover | undefined {
    const { undoers } = this;
    this.undoers = [];
    for (let index = undoers.length - 1; index >= 0; index--) undoers[index]!();
    for (let index = 0; index < this.resetters.length; index++) this.resetters[index]!();
    return this.permanent;
  }

  /** What a setter does is undone if a getter tells how it was, and else costs a new worker. */
  private attachToSetters(owner: string, members: Methods): void {
    const isWritable = (key: string): boolean => Object.getOwnPropertyDescriptor(members, key)!.writable === true;
    for (const name of Object.keys(members).filter((key) => SETTER.test(key) && isWritable(key))) {
      const [set, get] = [members[name], members[name.replace('s', 'g')]];
      const property = name[3]!.toLowerCase() + name.slice(4);
      const read = get ?? (property in members ? () => members[property] : undefined);
      if (typeof set !== 'function') continue;
      if (!read) this.refuse(members, name, `a call of ${owner}.${name}`);
      else
        wrapCalls(members, name, (proceed, args) => {
          // All but the last say which setting is meant.
          const which = args.slice(0, -1);
          let before: unknown;
          const isRead = attempt(() => (before = read(...which)));
          const result = proceed();
          if (isLasting()) return result;
          this.undoers.push(() => {
            if (isRead && attempt(() => set(...which, before)) && isDeepStrictEqual(read(...which), before)) return;
            this.permanent ??= { kind: 'global', what: `a call of ${owner}.${name}` };
          });
          return result;
        });
    }
  }

  /** Node's async hooks are built on these, and to stop one of theirs aborts the process. */
  private attachToPromiseHooks(hooks: Methods): void {
    const note: Around = (proceed) => {
      const stop = proceed() as Method;
      if (!isLasting() && !placesIn(traceBelow(note))[0]?.startsWith('node:')) this.undoers.push(stop);
      return stop;
    };
    for (const method of ['onInit', 'onSettled', 'onBefore', 'onAfter', 'createHook']) wrapCalls(hooks, method, note);
  }

  /** A `let`, `const` or `class` at the top of a script is a global that no object holds, and nothing can remove. */
  private attachToScripts(vm: typeof import('node:vm')): void {
    const { runInThisContext } = vm;
    const isDeclared = (name: string): boolean => !(name in globalThis) && attempt(() => runInThisContext(name));
    wrapCalls(vm, 'runInThisContext', (proceed, [code]) => {
      // Loaders wrap a module in a function, and such a script declares nothing.
      if (isLasting() || typeof code !== 'string' || code.startsWith('(function')) return proceed();
      try {
        return proceed();
      } finally {
        const name = [...new Set(code.match(DECLARED_NAMES))].find(isDeclared);
        if (name) this.permanent ??= { kind: 'global', what: `the global ${name}` };
      }
    });
  }

  private attachToChannels({ channel }: typeof import('node:diagnostics_channel')): void {
    // A channel has another prototype while somebody listens.
    const [probe, listener] = [channel(Symbol('probe')), (): void => {}];
    probe.subscribe(listener);
    const prototype = getPrototypeOf(probe) as Methods;
    probe.unsubscribe(listener);
    this.onCall(prototype, 'subscribe', (self, [subscriber]) => self.unsubscribe!(subscriber));
    this.onCall(prototype, 'bindStore', (self, [store]) => self.unbindStore!(store));
  }

  private onCall(
    owner: Methods,
    name: string,
    undo: (self: Methods, args: unknown[], result: unknown) => unknown,
  ): void {
    if (!owner[name]) return;
    wrapCalls(owner, name, (proceed, args, self) => {
      const result = proceed();
      if (!isLasting()) this.undoers.push(() => undo(self, args, result));
      return result;
    });
  }

  private refuse(owner: Methods, name: string, what: string): void {
    if (!owner[name]) return;
    const note: Around = (proceed) => {
      if (!isLasting())
        this.permanent ??= { kind: 'global', what, ...culpritIn(traceBelow(note), this.isPackageLoading()) };
      return proceed();
    };
    wrapCalls(owner, name, note);
  }
}
