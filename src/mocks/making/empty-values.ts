import type { DeclaredType, TypeAlternative } from '../../annotations/source-facts';

const PRIMITIVES: Readonly<Record<string, unknown>> = { string: '', number: 0, boolean: false, bigint: 0n };

const COLLECTIONS: readonly (readonly [RegExp, () => unknown])[] = [
  [/^(?:(?:Readonly)?Array|Iterable|ArrayLike)$/, () => []],
  [/^(?:Readonly)?Map$/, () => new Map()],
  [/^(?:Readonly)?Set$/, () => new Set()],
  [/^Record$/, () => ({})],
  [/^Buffer$/, () => Buffer.alloc(0)],
  [/^Uint8Array$/, () => new Uint8Array()],
  [/^(?:Generator|Iterator|IterableIterator)$/, function* () {}],
  [/^Async(?:Generator|Iterator|Iterable|IterableIterator)$/, async function* () {}],
];

function isGlobal(type: TypeAlternative, names: RegExp): boolean {
  return type.kind === 'named' && (type.origin === '' || type.origin === 'buffer') && names.test(type.name);
}

export function isPrimitive(type: TypeAlternative, ...names: string[]): boolean {
  return type.kind === 'primitive' && names.includes(type.name);
}

/** For a promise, also an optional one: the type that it gives, if that is known. */
export function promisedBy(type: DeclaredType | undefined): { type?: DeclaredType } | undefined {
  const promise = type?.union.find((part) => isGlobal(part, /^Promise(?:Like)?$/));
  return promise?.kind === 'named' ? { type: promise.arguments[0] } : undefined;
}

/** Gives `undefined` for a type that has no empty value. */
export function emptyValueOfAlternative(type: TypeAlternative): unknown {
  if (type.kind === 'primitive') return PRIMITIVES[type.name];
  if (type.kind === 'literal') return type.value ? undefined : type.value;
  // A tuple has its items as properties.
  if (type.kind !== 'named' || type.properties.some(({ optional, rest }) => !optional && !rest)) return undefined;
  if (type.name === 'Readonly' || type.name === 'Partial') return emptyValueOf(type.arguments[0]);
  return COLLECTIONS.find(([names]) => isGlobal(type, names))?.[1]();
}

/** A type that allows nothing at all has that as its empty value. */
export function emptyValueOf(type: DeclaredType | undefined): unknown {
  const union = type?.union ?? [];
  if (union.some((part) => isPrimitive(part, 'undefined', 'void'))) return undefined;
  if (union.some((part) => isPrimitive(part, 'null'))) return null;
  return union.map(emptyValueOfAlternative).find((value) => value !== undefined);
}
