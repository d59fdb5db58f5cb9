// Vitest's errors keep their diff apart from their message, and its reporter joins the two.
type Diff = typeof import('@vitest/utils/diff');

interface Failure extends Error {
  actual?: unknown;
  expected?: unknown;
  showDiff?: boolean;
  diff?: string;
}

const framesOf = ({ stack = '' }: Pick<Error, 'stack'>): string => /(?:\n {4}at .*)+$/.exec(stack)?.[0] ?? '';

/** Gives an error the place at which `origin` was made. */
export function placedAt<Thrown>(error: Thrown, origin: Pick<Error, 'stack'>): Thrown {
  if (error instanceof Error) Reflect.set(error, 'stack', String(error) + framesOf(origin));
  return error;
}

export function assertionError(message: string, origin: Pick<Error, 'stack'> = new Error()): Error {
  return placedAt(Object.assign(new Error(message), { name: 'AssertionError' }), origin);
}

/** The failure of a soft assertion arrives as plain data. */
export function revived(data: unknown): Error {
  const { message, diff } = Object(data) as Failure;
  return assertionError(diff ? `${message}\n\n${diff}` : message, Object(data) as Failure);
}

export function withDiff(thrown: unknown, library: () => Diff): unknown {
  if (!(thrown instanceof Error) || thrown.constructor.name === 'Error') return thrown;
  const error: Failure = thrown;
  const isCustom = error.constructor.name === 'JestExtendError';
  if (isCustom) error.name = 'AssertionError';
  if (!(isCustom ? error.expected !== undefined && error.actual !== undefined : error.showDiff)) return error;
  const diff = library().printDiffOrStringify(error.actual, error.expected);
  error.showDiff = false;
  if (diff) error.message += `\n\n${diff}`;
  return placedAt(error, error);
}
