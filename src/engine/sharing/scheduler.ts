import type { Claims } from '../../system/lock-table';
import type { EngineHost } from '../host';
import type { TestNode } from '../plan/tree';
import type { OpenClass } from '../run/lifecycle';
import type { Task } from '../run/task';
import { claimsOfTest, hasOwnLock } from './claims';
import { Overlap, type Seat } from './overlap';
import { overlapLimitOf } from './run-alone';

export function* holding(host: EngineHost, claims: Claims | 'everything', task: Task): Task {
  let unlock!: () => void;
  yield host.whileWaiting(host.lock(claims)).then((given) => void (unlock = given));
  yield* task;
  unlock();
}

/** Decides when each test of one class runs: in turn or beside others, and after which locks. */
export class Scheduler {
  private overlap?: Overlap;

  constructor(
    private readonly host: EngineHost,
    private readonly open: OpenClass,
  ) {}

  /** Runs each of a method's rows. Those that overlap may still be running afterwards. */
  *runRows<Row>(test: TestNode, rows: readonly Row[], run: (row: Row, seat?: Seat) => Task): Task {
    const { host } = this;
    const limit = overlapLimitOf(host, test, this.open.store);
    const everywhere = this.locksToTake(test);
    if (limit === 1) {
      if (this.overlap) yield* this.overlap.drain();
      for (const row of rows) yield* everywhere ? holding(host, everywhere, run(row)) : run(row);
    } else {
      const needs = { here: claimsOfTest(test), everywhere };
      this.overlap ??= new Overlap(host);
      for (const row of rows) yield* this.overlap.start(limit, needs, (seat) => run(row, seat));
    }
  }

  /** A factory has the class to itself. `run` is told how many of its dynamic tests may overlap. */
  *runFactory(test: TestNode, run: (limit: number) => Promise<void>): Task {
    yield* this.drain();
    const writes = [...claimsOfTest(test).values()].includes('read-write');
    const limit = writes ? 1 : overlapLimitOf(this.host, test, this.open.store);
    const everywhere = this.locksToTake(test);
    const task = (function* (): Task {
      yield run(limit);
    })();
    yield* everywhere ? holding(this.host, everywhere, task) : task;
  }

  *drain(): Task {
    if (this.overlap) yield* this.overlap.drain();
  }

  private locksToTake(test: TestNode): Claims | undefined {
    return !this.open.holdsLocks && hasOwnLock(test) ? claimsOfTest(test) : undefined;
  }
}
