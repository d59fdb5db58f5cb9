import { UsageError } from '../exit-codes';
import { nearest } from '../nearest';
import { OPTIONS, type Option } from './table';

export type Place = 'configuration' | 'project' | 'run()' | 'command line';

const TAKES: Record<Place, (option: Option) => boolean> = {
  configuration: ({ scope }) => scope !== 'invocation',
  // An option of the run gets a warning there.
  project: ({ scope, rule }) => scope !== 'invocation' && rule !== OPTIONS.projects!.rule,
  'run()': ({ isOnlyTyped }) => !isOnlyTyped,
  'command line': () => true,
};

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

function remedyFor(key: string, place: Place): string {
  const known = Object.keys(OPTIONS).filter((name) => TAKES[place](OPTIONS[name]!));
  const meant = known.find((name) => OPTIONS[name]!.elsewhere?.includes(key)) ?? nearest(key, known);
  return meant ? `Did you mean '${meant}'?` : `The options are ${known.join(', ')}.`;
}

/** Reports every fault at once. `describe` gives the start of a sentence about one key. */
export function checkOptions(values: object, place: Place, describe: (key: string) => string): void {
  const faults = Object.entries(values).flatMap(([key, value]) => {
    const option = Object.hasOwn(OPTIONS, key) ? OPTIONS[key]! : undefined;
    if (!option || !TAKES[place](option)) return `${describe(key)} is not an option. ${remedyFor(key, place)}`;
    const rule = (place === 'run()' && option.ruleInRun) || option.rule;
    const fault = value === undefined ? undefined : rule(value);
    return fault === undefined ? [] : `${describe(key)} ${fault}`;
  });
  if (faults.length > 0) throw new UsageError(faults.join('\n'));
}
