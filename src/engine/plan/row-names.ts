import { inspect } from 'node:util';

const MAX_SHOWN = 120;

export function showArgument(value: unknown): string {
  const text = typeof value === 'string' ? value : showObject(value);
  return text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN).replace(/[\ud800-\udbff]$/, '')}…` : text;
}

function showObject(value: unknown): string {
  if (typeof value === 'bigint' || typeof value === 'number') return Object.is(value, -0) ? '-0' : String(value);
  try {
    return value instanceof Error ? String(value) : inspect(value, { breakLength: Infinity, compact: true });
  } catch {
    return '[object]';
  }
}

/** Fills `{name}` placeholders in one pass, so that a value that looks like one stays as it is. */
export function fillPattern(pattern: string, valueOf: (name: string) => string | undefined): string {
  return pattern.replace(/\{(\w+)\}/g, (placeholder, name: string) => valueOf(name) ?? placeholder);
}

interface RowName {
  index: number;
  shown: readonly string[];
  displayName: string;
  parameterNames: readonly string[];
}

export function nameRow(pattern: string | undefined, { index, shown, displayName, parameterNames }: RowName): string {
  // Joined, because text that is added up stays in its pieces, at three times the size.
  if (pattern === undefined) return [`[${index}]`, shown.join(', ')].join(' ');
  const named = shown.map((value, position) =>
    parameterNames[position] ? `${parameterNames[position]}=${value}` : value,
  );
  const values = new Map([
    ['index', String(index)],
    ['displayName', displayName],
    ['arguments', shown.join(', ')],
    ['argumentsWithNames', named.join(', ')],
  ]);
  return fillPattern(pattern, (name) => (/^\d+$/.test(name) ? shown[Number(name)] : values.get(name)));
}
