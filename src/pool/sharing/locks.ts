import { LockTable, type LockRequest } from '../../system/lock-table';
import type { Request } from '../../worker/channel/messages';
import type { WorkerHandle } from '../processes/worker-handle';

interface Isolation {
  readonly worker: WorkerHandle;
  readonly ticket: number;
  isGranted?: boolean;
}

/** The locks of all workers, and their turns at running alone. */
export class Locks {
  private readonly table = new LockTable();
  private readonly requests = new Map<WorkerHandle, Map<number, LockRequest>>();
  private isolations: Isolation[] = [];

  /** While a class runs alone or waits to, no file may be handed out. */
  get isIsolating(): boolean {
    return this.isolations.length > 0;
  }

  handle(worker: WorkerHandle, message: Exclude<Request, { type: 'use' }>): void {
    const { ticket } = message;
    const own = this.requests.get(worker) ?? new Map<number, LockRequest>();
    this.requests.set(worker, own);
    if (message.type === 'isolate') {
      this.isolations.push({ worker, ticket });
    } else if (message.type === 'lock') {
      own.set(ticket, { claims: new Map(message.claims), onGranted: () => worker.reply({ ticket }) });
      this.table.request(own.get(ticket)!);
    } else if (own.has(ticket)) {
      this.table.release(own.get(ticket)!);
      own.delete(ticket);
    } else {
      this.isolations = this.isolations.filter((isolation) => isolation.worker !== worker);
    }
  }

  /** For a worker that has ended. */
  free(worker: WorkerHandle): void {
    for (const request of this.requests.get(worker)?.values() ?? []) this.table.release(request);
    this.requests.delete(worker);
    this.isolations = this.isolations.filter((isolation) => isolation.worker !== worker);
  }

  /** Lets the first in line run, once every other worker is idle or in line too. Those in line hold no lock. */
  grantIsolation(workers: Iterable<WorkerHandle>): void {
    const [first] = this.isolations;
    if (!first || first.isGranted) return;
    const isStill = (worker: WorkerHandle): boolean =>
      (worker.files.length === 0 && !worker.isLeaving) || this.isolations.some((other) => other.worker === worker);
    first.isGranted = [...workers].every(isStill);
    if (first.isGranted) first.worker.reply({ ticket: first.ticket });
  }
}
