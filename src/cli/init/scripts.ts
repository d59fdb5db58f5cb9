// Much of what a runner is told stands in the script that starts it.
import type { Told } from './told';

export type RunnerName = 'jest' | 'mocha';

export interface Invocation {
  readonly script: string;
  readonly runner: RunnerName;
  /** Such as `TZ=UTC`, as written, with `cross-env` if that sets them. */
  readonly assignments: readonly string[];
  readonly args: readonly string[];
  /** That belongs to the one script, and would slow every other run if it stood in the configuration. */
  readonly measuresCoverage?: boolean;
}

const RUNNER = /(?:^|\/)(?:(jest)|(?:_|ts-)?mocha)(?:\.js)?$/;

export function unquote(word: string): string {
  return word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2');
}

export function wordsOf(text: string): string[] {
  return text.match(/(?:[^\s"']|"[^"]*"|'[^']*')+/g) ?? [];
}

function invocationIn(script: string, command: string): Invocation[] {
  const words = wordsOf(command);
  const at = words.findIndex((word) => RUNNER.test(word));
  if (at < 0) return [];
  const end = words.findIndex((word, index) => index > at && /^(?:&&|\|\|?|;|\d?>.*)$/.test(word));
  const before = words.slice(words.slice(0, at).findLastIndex((word) => /^(?:&&|\|\|?)$|;$/.test(word)) + 1, at);
  const assignments = before.filter((word) => /^[A-Z_]\w*=/.test(word));
  if (assignments.length > 0 && before[0] === 'cross-env') assignments.unshift('cross-env');
  const args = words.slice(at + 1, end < 0 ? undefined : end).map(unquote);
  const measuresCoverage = args.includes('--coverage') || before.some((word) => /(?:^|\/)(?:nyc|c8)$/.test(word));
  return [
    {
      script,
      runner: RUNNER.exec(words[at]!)![1] ? 'jest' : 'mocha',
      assignments,
      args: args.filter((arg) => arg !== '--coverage'),
      measuresCoverage,
    },
  ];
}

/** The one that `npm test` leads to comes first. */
export function invocationsIn(scripts: Readonly<Record<string, string>>): Invocation[] {
  const reached = new Set(['test']);
  for (const name of reached)
    for (const word of wordsOf(String(scripts[name] ?? ''))) if (Object.hasOwn(scripts, word)) reached.add(word);
  const names = new Set([...reached, ...Object.keys(scripts)]);
  return [...names].flatMap((name) => invocationIn(name, String(scripts[name] ?? '')));
}

export function camelCase(name: string): string {
  return name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
}

/** `takesValue` tells the flags that are followed by one. Operands are gathered under `_`. */
export function readFlags(args: readonly string[], aliases: Record<string, string>, takesValue: RegExp): Told {
  const told: Told = {};
  for (let index = 0; index < args.length; index++) {
    if (args[index] === '--') continue;
    const [, not, written, attached] = /^--?(no-)?([\w-]+)(?:=(.*))?$/s.exec(args[index]!) ?? [];
    const key = written === undefined ? '_' : (aliases[written] ?? camelCase(written));
    const text = key === '_' ? args[index] : (attached ?? (!not && takesValue.test(key) ? args[++index] : undefined));
    const value = text === undefined ? !not : /^(?:true|false)$/.test(text) ? text === 'true' : text;
    told[key] = key in told && typeof value === 'string' ? [told[key], value].flat() : value;
  }
  return told;
}
