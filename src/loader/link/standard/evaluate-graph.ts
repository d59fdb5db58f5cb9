// The order in which standard modules run, as the language defines it: depth first, with each cycle finishing as one,
// and with a module that waits holding up only those that import it.
import type { Evaluation } from '../module-record';

let counter = 0;

export abstract class GraphNode {
  protected status: 'linked' | 'visiting' | 'waiting' | 'finished' = 'linked';
  private failure: { error: unknown } | undefined = undefined;
  private index = 0;
  private lowestReached = 0;
  /** The walk that it is part of. A `require` in a module's body starts another. */
  private walk: GraphNode[] | undefined = undefined;
  private cycleRoot: GraphNode | undefined = undefined;
  /** While it has to wait, its place in the queue. */
  private ticket: number | undefined = undefined;
  private waitCount = 0;
  private waiters: GraphNode[] | undefined = undefined;
  private outcome?: { promise: Promise<void>; resolve(): void; reject(error: unknown): void };

  protected abstract get awaits(): boolean;
  protected abstract get dependencyCount(): number;
  /** Gives a dependency that belongs to the same graph. Any other is evaluated at once. */
  protected abstract enter(dependency: number): GraphNode | Evaluation;
  protected abstract begin(): void;
  protected abstract execute(): Evaluation;
  protected abstract succeeded(): void;
  protected abstract failed(error: unknown): void;

  protected evaluateGraph(): Evaluation {
    if (this.status === 'linked') {
      const walk: GraphNode[] = [];
      try {
        this.visit(walk);
      } catch (error) {
        for (const node of walk) Object.assign(node, { status: 'finished', failure: { error } });
        throw error;
      }
    }
    const root = this.cycleRoot ?? this;
    const failure = this.failure ?? root.failure;
    if (failure) throw failure.error;
    return root.status === 'waiting' ? root.promiseOfOutcome() : undefined;
  }

  private promiseOfOutcome(): Promise<void> {
    if (!this.outcome) {
      let settle!: { resolve(): void; reject(error: unknown): void };
      const promise = new Promise<void>((resolve, reject) => (settle = { resolve, reject }));
      this.outcome = { promise, ...settle };
    }
    return this.outcome.promise;
  }

  private visit(walk: GraphNode[]): void {
    this.status = 'visiting';
    this.walk = walk;
    this.index = this.lowestReached = counter++;
    walk.push(this);
    this.begin();
    try {
      for (let index = 0; index < this.dependencyCount; index++) this.visitDependency(this.enter(index), walk);
      if (this.waitCount > 0 || this.awaits) this.ticket = counter++;
      if (this.waitCount === 0) this.start();
    } catch (error) {
      this.failed(error);
      throw error;
    }
    if (this.lowestReached < this.index) return;
    for (let node: GraphNode | undefined; node !== this;) {
      node = walk.pop()!;
      node.status = node.ticket === undefined ? 'finished' : 'waiting';
      node.cycleRoot = this;
    }
  }

  private visitDependency(dependency: GraphNode | Evaluation, walk: GraphNode[]): void {
    if (dependency === undefined) return;
    if (!(dependency instanceof GraphNode)) {
      this.waitCount++;
      return void dependency.then(
        () => GraphNode.release([this]),
        (error: unknown) => this.reject(error),
      );
    }
    if (dependency.status === 'linked') dependency.visit(walk);
    const isInCycle = dependency.status === 'visiting';
    if (isInCycle && dependency.walk !== walk) return;
    if (isInCycle) this.lowestReached = Math.min(this.lowestReached, dependency.lowestReached);
    const awaited = dependency.cycleRoot ?? dependency;
    const failure = dependency.failure ?? awaited.failure;
    if (failure) throw failure.error;
    if (awaited.ticket === undefined) return;
    this.waitCount++;
    (awaited.waiters ??= []).push(this);
  }

  /** Returns whether it has run to its end. */
  private start(): boolean {
    const pending = this.execute();
    if (!pending) this.succeeded();
    pending?.then(
      () => {
        if (this.failure) return;
        this.succeeded();
        this.finish();
        GraphNode.release(this.waiters ?? []);
      },
      (error: unknown) => this.reject(error),
    );
    return !pending;
  }

  private finish(): void {
    this.ticket = undefined;
    this.status = 'finished';
    this.outcome?.resolve();
  }

  private reject(error: unknown): void {
    if (this.failure) return;
    this.failure = { error };
    this.ticket = undefined;
    this.status = 'finished';
    this.failed(error);
    this.outcome?.reject(error);
    for (const waiter of this.waiters ?? []) waiter.reject(error);
  }

  /** Tells modules that one thing that they waited for is done, and runs those that this frees, oldest first. */
  private static release(waiters: readonly GraphNode[]): void {
    const ready: GraphNode[] = [];
    const gather = (node: GraphNode): void => {
      if (node.failure ?? node.cycleRoot?.failure) return;
      if (--node.waitCount > 0) return;
      ready.push(node);
      if (!node.awaits) node.waiters?.forEach(gather);
    };
    waiters.forEach(gather);
    for (const node of ready.sort((a, b) => a.ticket! - b.ticket!)) {
      try {
        if (!node.failure && node.start()) node.finish();
      } catch (error) {
        node.reject(error);
      }
    }
  }
}
