import { now } from '../../../system/clock';
import type { TestRun } from '../run/test-run';
import { pause, WAITING } from '../vi/waiting';
import { placedAt } from './errors';

type Chai = (typeof import('@vitest/expect'))['chai'];

export interface PollOptions {
  readonly interval?: number;
  readonly timeout?: number;
  readonly message?: string;
}

const UNSUITED = /Snapshot$|^(?:throws?|Throw|toThrow(?:Error)?)$/;

/** Gives the assertion, with each of its matchers tried on what `read` gives until it holds. */
export function poll(chai: Chai, assertion: object, run: TestRun, read: () => unknown, options: PollOptions): object {
  const { interval = WAITING.interval, timeout = WAITING.timeout } = options;

  const keepTrying = async (check: () => unknown, origin: Error): Promise<unknown> => {
    for (const deadline = now() + timeout; ; await pause(interval)) {
      const isLast = now() >= deadline;
      try {
        chai.util.flag(assertion, 'object', await read());
        return await check();
      } catch (error) {
        if (!isLast) continue;
        if (error instanceof Error) error.cause ??= placedAt(new Error('Matcher did not succeed in time.'), {});
        throw placedAt(error, origin);
      }
    }
  };

  /** As in Vitest, it starts only when it is awaited. */
  const begin = (name: string, check: () => unknown): object => {
    const origin = new Error();
    let started: Promise<unknown> | undefined;
    run.listen('finished', () => {
      if (!started)
        throw placedAt(new Error(`expect.poll().${name}() was not awaited, so it checked nothing. Await it.`), origin);
    });
    const start = (): Promise<unknown> => (started ??= keepTrying(check, origin));
    return {
      then: (...args: []) => start().then(...args),
      catch: (...args: []) => start().catch(...args),
      finally: (...args: []) => start().finally(...args),
      [Symbol.toStringTag]: 'Promise',
    };
  };

  const polling: object = new Proxy(assertion, {
    get(_, name) {
      if (name === 'resolves' || name === 'rejects' || UNSUITED.test(String(name)))
        throw new SyntaxError(`expect.poll() is not supported in combination with .${String(name)}. Use vi.waitFor().`);
      const member: unknown = Reflect.get(assertion, name);
      if (typeof member !== 'function') return member instanceof chai.Assertion ? polling : member;
      return (...args: unknown[]) => begin(String(name), () => Reflect.apply(member, assertion, args));
    },
  });
  return polling;
}
