import type { Told } from '../told';

/** Holds the place of a word that the shell computes, so that a flag does not take the next one for its value. */
export const UNKNOWN = '\0';

/** How a tool reads its flags, by their names in camel case. */
export interface Grammar {
  readonly aliases: Readonly<Record<string, string>>;
  readonly takesValue: RegExp;
  /** These take every word up to the next flag. */
  readonly takesList?: RegExp;
}

export function camelCase(name: string): string {
  return name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
}

export function inCamelCase(told: Told, { aliases }: Grammar): Told {
  return Object.fromEntries(Object.entries(told).map(([key, value]) => [aliases[key] ?? camelCase(key), value]));
}

/** Operands are gathered under `_`. */
export function readFlags(args: readonly string[], { aliases, takesValue, takesList }: Grammar): Told {
  const told: Told = {};
  const add = (key: string, value: string | boolean): void => {
    if (value !== UNKNOWN) told[key] = key in told && typeof value === 'string' ? [told[key], value].flat() : value;
  };
  const rest = [...args];
  const isValueNext = (): boolean => rest.length > 0 && !/^-\D/.test(rest[0]!);
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    const [, not, written, attached] = /^--?(no-)?(\w[\w.-]*)(?:=(.*))?$/s.exec(arg) ?? [];
    if (written === undefined) {
      if (arg !== '--') add('_', arg);
      continue;
    }
    const key = aliases[written] ?? camelCase(written);
    const isList = !not && takesList?.test(key);
    const takesNext = isList || (!not && takesValue.test(key)) || /^(?:true|false)$/.test(rest[0] ?? '');
    const text = attached ?? (takesNext && isValueNext() ? rest.shift() : undefined);
    add(key, text === undefined ? !not : /^(?:true|false)$/.test(text) ? text === 'true' : text);
    while (isList && isValueNext()) add(key, rest.shift()!);
  }
  return told;
}
