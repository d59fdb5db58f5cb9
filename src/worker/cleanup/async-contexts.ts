// `enterWith` changes the context of whoever called the test, which is the engine, and would so reach every later test.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { StepOwner } from '../../engine/host';
import { idWithin } from '../../events/names';
import { onStorageEnabled } from '../../system/node-internals/hidden-state';
import { wrapCalls } from '../../system/patches';

type Storage = AsyncLocalStorage<unknown>;
type Context = Map<Storage, unknown>;

const { prototype } = AsyncLocalStorage;
const { enterWith, getStore, disable } = prototype;

/** Keeps what a step has entered for the later steps of its test. A test starts with what its class's set-up entered. */
export class AsyncContexts {
  private readonly entered = new Set<Storage>();
  private readonly enabled = new Set<Storage>();
  private readonly contexts = new WeakMap<StepOwner, Context>();
  private classes: StepOwner[] = [];

  constructor() {
    wrapCalls(prototype, 'enterWith', (proceed, _, storage) => (this.entered.add(storage), proceed()));
    onStorageEnabled((storage) => this.enabled.add(storage));
  }

  run<Result>(owner: StepOwner, work: () => Result): Result {
    if (this.entered.size > 0) for (const [storage, store] of this.contextOf(owner)) enterWith.call(storage, store);
    try {
      return work();
    } finally {
      if (this.entered.size > 0) this.leave(owner);
    }
  }

  finishFile(): void {
    for (const list of [this.entered, this.enabled]) {
      for (const storage of list) disable.call(storage);
      list.clear();
    }
    this.classes = [];
  }

  private contextOf(owner: StepOwner): Context {
    const { id } = owner;
    const outer = this.classes.findLast(
      (setUp) => id === setUp.id || id.startsWith(idWithin(setUp.id)) || id.startsWith(`${setUp.id}[`),
    );
    return this.contexts.get(owner) ?? (outer && this.contexts.get(outer)) ?? new Map();
  }

  private leave(owner: StepOwner): void {
    const context: Context = new Map();
    for (const storage of this.entered) {
      const store = getStore.call(storage);
      if (store === undefined) continue;
      context.set(storage, store);
      enterWith.call(storage, undefined);
    }
    if (owner.scope === 'class-setup' && !this.contexts.has(owner)) this.classes.push(owner);
    this.contexts.set(owner, context);
  }
}
