import type { SandboxPolicy } from '../../extensions/sandbox/policy';

/** What a guard asks, and whom it tells. */
export interface Warden {
  /** What relative paths in a policy start from. */
  readonly root: string;
  /** The policy of the code that is running, if it has one. */
  policy(): SandboxPolicy | undefined;
  /** Notes the line of a call that reaches its target only later, when the stack no longer shows it. */
  expect(target: string): void;
  /** Fails the test, and returns the error for the caller. `entry` is what the policy would have to list. */
  refuse(kind: keyof SandboxPolicy, target: string, entry: string): Error;
}

type Around<Self> = (proceed: () => unknown, args: unknown[], self: Self) => unknown;

const { apply } = Reflect;

/** Wraps functions in place, for a while. */
export class Patches {
  private readonly undoers: (() => void)[] = [];

  /** Does nothing where this version of Node has no such function. */
  wrap<Self extends object>(owner: Self, name: string, around: Around<Self>): void {
    const real: unknown = Reflect.get(owner, name);
    if (typeof real !== 'function') return;
    const wrapper = new Proxy(real, { apply: (_, self, args) => around(() => apply(real, self, args), args, self) });
    Reflect.set(owner, name, wrapper);
    this.undoers.push(() => Reflect.get(owner, name) === wrapper && Reflect.set(owner, name, real));
  }

  undo(): void {
    for (const undo of this.undoers.reverse()) undo();
  }
}
