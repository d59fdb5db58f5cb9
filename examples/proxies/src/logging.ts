import { createProxy } from 'annot-test/annotations';
import type { Inventory } from './inventory';

export type Log = (line: string) => void;

/** Written by hand: it serves one interface, and needs a new method whenever that gets one. */
export class LoggingInventory implements Inventory {
  constructor(
    private readonly real: Inventory,
    private readonly log: Log,
  ) {}

  add(item: string, count: number): number {
    this.log(`add(${item}, ${count})`);
    return this.real.add(item, count);
  }

  take(item: string, count: number): number {
    this.log(`take(${item}, ${count})`);
    return this.real.take(item, count);
  }
}

/** Dynamic: one handler serves every method of any object. */
export function withLogging<Target extends object>(target: Target, log: Log): Target {
  return createProxy(target, ({ name, args, proceed }) => {
    log(`${String(name)}(${args.join(', ')})`);
    return proceed();
  });
}
