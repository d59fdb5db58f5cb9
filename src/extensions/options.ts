import { isPlainObject } from '../annotations/members';
import { demand } from '../api/marks/test-annotation';

/** For each option: how to recognise a good value, and how to describe one. */
export type OptionRules<Options> = Record<keyof Options, [accepts: (value: unknown) => boolean, wanted: string]>;

export function demandOptions<Options extends object>(options: Options, rules: OptionRules<Options>): Options {
  const names = Object.keys(rules).join(', ');
  demand(isPlainObject(options), `takes its options as an object. They are: ${names}.`);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    demand(Object.hasOwn(rules, name), `has no option '${name}'. The options are: ${names}.`);
    const [accepts, wanted] = rules[name as keyof Options];
    demand(accepts(value), `needs ${wanted} for its option '${name}'.`);
  }
  return Object.fromEntries(given) as Options;
}

export function isListOfText(value: unknown): boolean {
  return Array.isArray(value) && value.every((item) => typeof item === 'string');
}

export function choiceRule(...choices: unknown[]): [(value: unknown) => boolean, string] {
  const shown = choices.map((choice) => (typeof choice === 'string' ? `'${choice}'` : String(choice)));
  return [(value) => choices.includes(value), shown.join(' or ')];
}
