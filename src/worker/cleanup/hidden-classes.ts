// Some of Node's classes are not exported, so that only an instance leads to them. Each is watched from its first.
import { wrapCalls } from '../../system/patches';

const { apply, getPrototypeOf } = Reflect;
const { then } = Promise.prototype;

/** For each built-in, the functions that give such an instance. */
const MAKERS: Record<string, readonly string[] | undefined> = {
  fs: ['watch', 'watchFile'],
  crypto: ['createSecretKey', 'createPublicKey', 'createPrivateKey'],
  http2: ['connect', 'createServer', 'createSecureServer'],
  perf_hooks: ['createHistogram', 'monitorEventLoopDelay'],
};

export class HiddenClasses {
  private hasWrappedOpen = false;

  constructor(private readonly watch: (prototype: unknown) => void) {}

  /** Call this once for each built-in, before its members are remembered. */
  attachTo(name: string, exports: object): void {
    for (const maker of MAKERS[name] ?? []) wrapCalls(exports, maker, (make) => this.note(make()));
    if (name === 'fs') this.attachToOpen((exports as typeof import('node:fs')).promises);
    if (name === 'fs/promises') this.attachToOpen(exports);
  }

  private attachToOpen(promises: object): void {
    if (this.hasWrappedOpen) return;
    this.hasWrappedOpen = true;
    let isSeen = false;
    const see = (handle: unknown): unknown => ((isSeen = true), this.note(handle));
    wrapCalls(promises, 'open', (open) => (isSeen ? open() : apply(then, open(), [see])));
  }

  private note(instance: unknown): unknown {
    if (typeof instance === 'object' && instance) this.watch(getPrototypeOf(instance));
    return instance;
  }
}
