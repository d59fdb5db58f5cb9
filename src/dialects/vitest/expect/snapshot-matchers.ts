// Vitest's snapshot matchers, as methods of chai's assertions.
type Library = typeof import('@vitest/expect');

export interface SnapshotCall {
  readonly matcher: string;
  readonly value: unknown;
  readonly properties?: object;
  readonly hint?: string;
  /** The text of an inline snapshot, or the path of a file's. */
  readonly given?: string;
  /** Its stack leads to the caller. */
  readonly origin: Error;
}

/** Throws if the value does not match. */
export interface SnapshotJudge {
  match(call: SnapshotCall): void;
}

const MATCHERS = [
  'matchSnapshot',
  'toMatchSnapshot',
  'toMatchInlineSnapshot',
  'toThrowErrorMatchingSnapshot',
  'toThrowErrorMatchingInlineSnapshot',
  'toMatchFileSnapshot',
];

function thrownBy(work: unknown): unknown {
  if (typeof work !== 'function') throw new Error(`expected must be a function, received ${typeof work}`);
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error("snapshot function didn't throw");
}

function deepError(): Error {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 20;
  const error = new Error();
  Error.stackTraceLimit = limit;
  return error;
}

export function addSnapshotMatchers({ chai, wrapAssertion }: Library, judge: () => SnapshotJudge): void {
  const { util } = chai;
  for (const matcher of MATCHERS) {
    const [isOfError, isOfFile] = [matcher.startsWith('toThrow'), matcher.includes('File')];
    function match(this: object, ...args: unknown[]): void {
      if (util.flag(this, 'negate')) throw new Error(`${matcher} cannot be used with "not"`);
      if (!util.flag(this, 'vitest-test')) throw new Error(`${matcher}() was called outside a test. Move it into one.`);
      const isAwaited = Boolean(util.flag(this, 'promise'));
      const received: unknown = util.flag(this, 'object');
      const takesProperties = !isOfError && !isOfFile && args.length > 0 && typeof args[0] !== 'string';
      const properties = takesProperties ? (args.shift() as object | undefined) : undefined;
      const [given, hint] = (isOfFile || matcher.includes('Inline') ? args : [undefined, ...args]) as (
        string | undefined
      )[];
      const value = isOfError && (typeof received === 'function' || !isAwaited) ? thrownBy(received) : received;
      // After `resolves` or `rejects`, only the error that was made ahead knows the caller.
      const origin = (isAwaited && (util.flag(this, 'error') as Error | undefined)) || deepError();
      judge().match({ matcher, value, properties, hint, given, origin });
    }
    const wrapped = wrapAssertion(util, matcher, match as never);
    // It is awaited, so its failure is a rejection.
    const method = !isOfFile
      ? wrapped
      : async function (this: never, ...args: unknown[]) {
          return wrapped.apply(this, args);
        };
    util.addMethod(chai.Assertion.prototype, matcher, method);
  }
}
