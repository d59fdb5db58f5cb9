import v8 from 'node:v8';

// A worker watches tests' calls of it.
const { setFlagsFromString } = v8;

type Flags = Record<string, [usual: number | boolean, tuned: number | boolean]>;

const FLAGS: Flags = {
  // Most code in a test run runs briefly. At V8's own threshold, optimising it takes a quarter of all CPU time and pays
  // nothing back. Hot loops are still optimised.
  ...(parseInt(process.versions.v8) < 12
    ? { 'interrupt-budget': [67_584, 2_000_000] }
    : { 'invocation-count-for-turbofan': [3000, 30_000] }),
  // Left alone, the heap grows to several times what is in use.
  'heap-growing-percent': [0, 100],
  // There is a worker for each core, so no core is free to help another's collector.
  'parallel-scavenge': [true, false],
};

function spell(column: 0 | 1): string {
  return Object.entries(FLAGS)
    .map(([name, { [column]: value }]) =>
      typeof value === 'number' ? `--${name}=${value}` : `--${value ? '' : 'no-'}${name}`,
    )
    .join(' ');
}

const USUAL = spell(0);
let tuned: string | undefined;

export function tuneV8(): void {
  setFlagsFromString((tuned = spell(1)));
}

/** For a heap so large that it must not double between two collections. */
export function collectMoreOften(): void {
  FLAGS['heap-growing-percent']![1] = 25;
  tuneV8();
}

/** Node ships bytecode for its built-ins, which V8 refuses while any flag differs. They then load in thrice the time. */
export function withUsualFlags<Result>(loadBuiltIn: () => Result): Result {
  const before = tuned;
  if (before === undefined) return loadBuiltIn();
  tuned = undefined;
  setFlagsFromString(USUAL);
  try {
    return loadBuiltIn();
  } finally {
    setFlagsFromString((tuned = before));
  }
}

/**
 * For a script that runs once, and nearly whole. V8 would parse each function again at its first call, and keep the
 * script in a cache of its own. Bytecode that is made under these flags can be read only under them.
 */
export function withOneOffFlags<Result>(compile: () => Result): Result {
  setFlagsFromString('--no-lazy --no-compilation-cache');
  try {
    return compile();
  } finally {
    setFlagsFromString('--lazy --compilation-cache');
  }
}
