import { isObject } from '../../options/rules';
import type { Told } from '../told';

export interface Alias {
  readonly find: string | RegExp;
  readonly replacement: unknown;
  readonly customResolver?: unknown;
}

export function aliasesIn(value: unknown): Alias[] {
  if (Array.isArray(value)) return value as Alias[];
  return Object.entries(Object(value) as Told).map(([find, replacement]) => ({ find, replacement }));
}

const isPlain = (value: unknown): value is Told => isObject(value) && !(value instanceof RegExp);

/** As Vite's `mergeConfig`: lists add up, and the later aliases are tried first. */
export function mergeConfig(defaults: Told, overrides: Told): Told {
  const merged = { ...defaults };
  for (const [key, value] of Object.entries(overrides)) {
    const earlier = merged[key];
    if (value === undefined || value === null) continue;
    if (earlier === undefined || earlier === null) merged[key] = value;
    else if (key === 'alias')
      merged[key] = [
        ...aliasesIn(value),
        ...aliasesIn(earlier).filter(({ find }) => !aliasesIn(value).some((later) => later.find === find)),
      ];
    else if (Array.isArray(earlier) || Array.isArray(value)) merged[key] = [earlier, value].flat();
    else merged[key] = isPlain(earlier) && isPlain(value) ? mergeConfig(earlier, value) : value;
  }
  return merged;
}
