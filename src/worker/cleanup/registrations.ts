// Some built-ins keep what is registered with them out of sight, where comparing properties cannot find it.
import type { Leftover } from '../channel/messages';
import { culpritIn, traceBelow } from './culprit';
import { isLasting } from './ownership';

type Method = (...args: unknown[]) => unknown;
type Methods = Record<string, Method>;

const { apply, getPrototypeOf } = Reflect;

/** Undoes what a file has registered with Node's built-ins. */
export class Registrations {
  private undoers: (() => unknown)[] = [];
  private readonly resetters: (() => void)[] = [];
  private permanent?: Leftover;

  constructor(private readonly isPackageLoading: () => boolean) {}

  /** Call this once for each built-in, before its members are remembered. */
  attachTo(name: string, exports: object): void {
    const members = exports as Methods;
    switch (name) {
      case 'async_hooks':
        return this.onCall(members, 'createHook', (_, __, hook) => (hook as Methods).disable!());
      case 'perf_hooks':
        return this.onCall(members.PerformanceObserver!.prototype as Methods, 'observe', (self) => self.disconnect!());
      case 'diagnostics_channel':
        return this.attachToChannels(exports as typeof import('node:diagnostics_channel'));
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
    owner[name] = new Proxy(owner[name], {
      apply: (method, self: Methods, args: unknown[]) => {
        const result: unknown = apply(method, self, args);
        if (!isLasting()) this.undoers.push(() => undo(self, args, result));
        return result;
      },
    });
  }

  private refuse(owner: Methods, name: string, what: string): void {
    if (!owner[name]) return;
    const note = (method: Method, self: unknown, args: unknown[]): unknown => {
      if (!isLasting())
        this.permanent ??= { kind: 'global', what, ...culpritIn(traceBelow(note), this.isPackageLoading()) };
      return apply(method, self, args);
    };
    owner[name] = new Proxy(owner[name], { apply: note });
  }
}
