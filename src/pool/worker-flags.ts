/** Node's flags that change how code runs, and so should hold for tests too. */
const INHERITED =
  /^(?:--(?:max[-_]|stack-|expose[-_]|experimental-(?!test|loader)|no-|harmony|conditions|.*-prof)|-C$)/;

/**
 * Most code in a test run runs briefly. At V8's own thresholds, optimising it takes a quarter of all CPU time and pays
 * nothing back, and the heap grows to several times what is in use before it is collected. Hot loops are still optimised.
 */
function tuning(): string[] {
  const laterOptimisation =
    parseInt(process.versions.v8) < 12 ? ['--interrupt-budget=2000000'] : ['--invocation-count-for-turbofan=30000'];
  return [...laterOptimisation, '--max-semi-space-size=8', '--heap-growing-percent=100'];
}

/** The user's own flags come last, and so win. */
export function workerFlags(): string[] {
  const { execArgv } = process;
  // A flag's value may be an argument of its own.
  const isInherited = (arg: string, index: number): boolean =>
    INHERITED.test(arg.startsWith('-') ? arg : (execArgv[index - 1] ?? ''));
  return [...tuning(), ...(process.env.XF?.split(' ') ?? []), ...execArgv.filter(isInherited)];
}
