/** Node's flags that change how code runs, and so should hold for tests too. */
const INHERITED =
  /^(?:--(?:max[-_]|stack-|expose[-_]|experimental-(?!test|loader)|no-|harmony|conditions|.*-prof)|-C$)/;

export function inheritedFlags(): string[] {
  const { execArgv } = process;
  // A flag's value may be an argument of its own.
  const isInherited = (arg: string, index: number): boolean =>
    INHERITED.test(arg.startsWith('-') ? arg : (execArgv[index - 1] ?? ''));
  return execArgv.filter(isInherited);
}
