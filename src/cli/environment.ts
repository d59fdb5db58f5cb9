/** Where a run's text goes: a stream, or anything else with `write`. */
export interface TextOutput {
  write(text: string): unknown;
  readonly isTTY?: boolean;
  readonly columns?: number;
}

export function isSet(variable: string): boolean {
  return !/^(?:|0|false)$/i.test(process.env[variable] ?? '');
}

/** Some services set no `CI`. Where it is set, it has the last word. */
export function isOnCi(): boolean {
  if (process.env.CI) return isSet('CI');
  // The library reads the environment as it loads, and a program may change that between two runs.
  const { isCI } = require('ci-info') as typeof import('ci-info');
  delete require.cache[require.resolve('ci-info')];
  return isCI;
}

/** Whether a person is watching, so that lines may be redrawn. */
export function isTerminal(output: TextOutput): boolean {
  return output.isTTY === true && process.env.TERM !== 'dumb' && !isOnCi();
}

export function takesColor(output: TextOutput): boolean {
  const { FORCE_COLOR, NO_COLOR } = process.env;
  if (FORCE_COLOR) return isSet('FORCE_COLOR');
  return !NO_COLOR && isTerminal(output);
}
