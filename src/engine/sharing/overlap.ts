import { joinClaims, LockTable, type Claims, type LockRequest } from '../../system/lock-table';
import type { EngineHost } from '../host';
import { perform, type Task } from '../run/task';

/** Every overlapping test reads it, and one that turns out to change the process writes it. No user's key is empty. */
const PROCESS = '';

export interface Needs {
  /** Among the tests that overlap in this worker. */
  readonly here: Claims;
  /** Among all workers, unless a class around the test holds them. */
  readonly everywhere?: Claims;
}

/** One test's place among those that overlap. */
export class Seat {
  /** The attempt has asked for the process while others were running, so it does not count. */
  mustStartOver = false;
  private request!: LockRequest;
  private unlock?: () => void;

  constructor(
    private readonly host: EngineHost,
    private readonly table: LockTable,
    private readonly needs: Needs,
  ) {}

  /** Gives no promise where there is nothing to wait for. */
  take(): void | Promise<void> {
    const { here, everywhere } = this.needs;
    const claims = joinClaims([...here, [PROCESS, this.mustStartOver ? 'read-write' : 'read']]);
    this.mustStartOver = false;
    let isGranted = false;
    const granted = new Promise<void>((resolve) => {
      this.request = { claims, onGranted: () => ((isGranted = true), resolve()) };
      this.table.request(this.request);
    });
    if (everywhere) return granted.then(async () => void (this.unlock = await this.host.lock(everywhere)));
    return isGranted ? undefined : granted;
  }

  leave(): void {
    this.unlock?.();
    this.table.release(this.request);
  }

  /** Keeps other tests from starting, if none is running. */
  takeProcess(): boolean {
    this.mustStartOver ||= this.table.holderCount > 1;
    if (!this.mustStartOver) this.request.claims = new Map([...this.request.claims, [PROCESS, 'read-write']]);
    return !this.mustStartOver;
  }
}

/** Runs tests of one class, or of one factory, side by side. */
export class Overlap {
  private readonly table = new LockTable();
  /** The limit of each test that has not ended. */
  private readonly limits: number[] = [];
  private wake?: () => void;
  private end?: () => void;
  private fault?: { error: unknown };

  constructor(private readonly host: EngineHost) {}

  /** Returns once the test is under way, or in line for its locks. */
  *start(limit: number, needs: Needs, run: (seat: Seat) => Task): Task {
    while (this.limits.length >= limit || this.limits.some((other) => this.limits.length >= other))
      yield this.nextEnd();
    this.end ??= this.host.beginOverlap();
    this.limits.push(limit);
    const seat = new Seat(this.host, this.table, needs);
    const seated = function* (): Task {
      yield seat.take();
      yield* run(seat);
    };
    void perform(seated())
      .catch((error: unknown) => (this.fault ??= { error }))
      .then(() => {
        seat.leave();
        this.limits.splice(this.limits.indexOf(limit), 1);
        this.wake?.();
      });
  }

  /** Waits for all that were started. */
  *drain(): Task {
    if (!this.end) return;
    while (this.limits.length > 0) yield this.nextEnd();
    this.end();
    this.end = undefined;
    if (this.fault) throw this.fault.error;
  }

  private nextEnd(): Promise<void> {
    return new Promise((resolve) => (this.wake = resolve));
  }
}
