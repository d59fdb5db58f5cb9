/** Node's flags that change how code runs, and so should hold for tests too. */
const INHERITED =
  /^(?:--(?:max[-_]|stack-|expose[-_]|experimental-(?!test|loader)|no-|harmony|conditions|.*-prof)|-C$)/;

export const isInheritedFlag = (flag: string): boolean => INHERITED.test(flag);

export function inheritedFlags(): string[] {
  const { execArgv } = process;
  // A flag's value may be an argument of its own.
  const isInherited = (arg: string, index: number): boolean =>
    isInheritedFlag(arg.startsWith('-') ? arg : (execArgv[index - 1] ?? ''));
  return execArgv.filter(isInherited);
}
