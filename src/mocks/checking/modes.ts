/** How many matching calls `verify` accepts. */
export interface VerificationMode {
  readonly least: number;
  readonly most: number;
}

function checkedCount(name: string, count: number): number {
  if (Number.isInteger(count) && count >= 0) return count;
  throw new TypeError(`${name}() needs a whole number of 0 or more, but got ${String(count)}.`);
}

export function times(count: number): VerificationMode {
  return { least: checkedCount('times', count), most: count };
}

export function never(): VerificationMode {
  return times(0);
}

export function atLeast(count: number): VerificationMode {
  return { least: checkedCount('atLeast', count), most: Infinity };
}

export function atMost(count: number): VerificationMode {
  return { least: 0, most: checkedCount('atMost', count) };
}

export function countCalls(count: number): string {
  return count === 0 ? 'no call' : count === 1 ? '1 call' : `${count} calls`;
}

export function describeMode({ least, most }: VerificationMode): string {
  if (least === most) return countCalls(least);
  return most === Infinity ? `at least ${countCalls(least)}` : `at most ${countCalls(most)}`;
}
