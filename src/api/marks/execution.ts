import { isPlainObject } from '../../annotations/members';
import { defineTestAnnotation, demand, type Factory, type Marker } from './test-annotation';

type LockMode = 'read' | 'read-write';
type ExecutionMode = 'concurrent' | 'same-thread';

/**
 * Keeps tests that name the same key apart, in all workers. Those that only `'read'` may overlap each other.
 * On a class, the lock is held from before its `@BeforeAll` until after its `@AfterAll`.
 *
 * @example
 * @ResourceLock('orders-table')
 */
export const ResourceLock: Factory<
  'class' | 'method',
  { key: string; mode: LockMode },
  [key: string, mode?: LockMode]
> = defineTestAnnotation('ResourceLock', {
  targets: ['class', 'method'],
  inherited: true,
  repeatable: true,
  read(key: string, mode: LockMode = 'read-write') {
    demand(typeof key === 'string' && key.trim() !== '', "needs a name, as in @ResourceLock('db').");
    demand(mode === 'read' || mode === 'read-write', "takes 'read' or 'read-write' after the name.");
    return { key, mode };
  },
});

/** Runs a class while no other test runs, in any worker. */
export const Isolated: Marker<'class'> = defineTestAnnotation('Isolated', { targets: ['class'], inherited: true });

/**
 * With `'concurrent'`, tests overlap while they wait, up to `limit` or else `maxConcurrency` of them.
 * The nearest setting wins.
 *
 * @example
 * @Execution('concurrent', { limit: 5 })
 */
export const Execution: Factory<
  'class' | 'method',
  { mode: ExecutionMode; limit?: number },
  [mode: ExecutionMode, options?: { limit?: number }]
> = defineTestAnnotation('Execution', {
  targets: ['class', 'method'],
  inherited: true,
  read(mode: ExecutionMode, options: { limit?: number } = {}) {
    demand(mode === 'concurrent' || mode === 'same-thread', "needs one of 'concurrent', 'same-thread'.");
    const hasOnlyLimit = isPlainObject(options) && Object.keys(options).every((key) => key === 'limit');
    demand(hasOnlyLimit, "takes one option, as in @Execution('concurrent', { limit: 5 }).");
    const { limit } = options as { limit?: number };
    demand(limit === undefined || (Number.isInteger(limit) && limit >= 1), 'needs a whole number from 1 as its limit.');
    return { mode, limit };
  },
});
