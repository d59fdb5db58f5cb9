import type { AnnotationUse, AnyClass, MemberName } from './types';

export interface MemberAccess {
  get?(owner: object): unknown;
  set?(owner: object, value: unknown): void;
}

export interface MemberRecord {
  readonly name: MemberName;
  readonly kind: 'method' | 'field' | 'accessor';
  readonly static: boolean;
  readonly private: boolean;
  access?: MemberAccess;
  /** In source order. */
  uses: readonly AnnotationUse[];
  parameters?: (readonly AnnotationUse[])[];
  /** When its decorator expression was evaluated. Standard decorators do that in source order. */
  evaluatedAt?: number;
}

/** A fault in the use of an annotation that prefers to be reported later, together with all the others. */
export interface DeferredProblem {
  readonly member?: MemberName;
  readonly message: string;
}

/** What was declared on one class itself. */
export interface ClassRecord {
  uses: readonly AnnotationUse[];
  readonly members: Map<MemberName, MemberRecord>;
  readonly staticMembers: Map<MemberName, MemberRecord>;
  readonly constructorParameters: (readonly AnnotationUse[])[];
  readonly problems: DeferredProblem[];
}

// tsc hands standard decorators a metadata object only where this symbol exists. esbuild falls back on the same key.
const metadataKey = ((Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata'));

/** Keyed by the class under legacy decorators, and by its metadata object under standard ones. */
const records = new WeakMap<object, ClassRecord>();

/** The uses on classes that subclasses have too: of an inherited annotation, or of one that it composes. */
export const inheritedUses = new WeakSet<AnnotationUse>();

export function openRecord(key: object): ClassRecord {
  let record = records.get(key);
  if (!record) {
    record = { uses: [], members: new Map(), staticMembers: new Map(), constructorParameters: [], problems: [] };
    records.set(key, record);
  }
  return record;
}

/** Annotations that are applied to a finished class by hand must land beside those of its standard decorators. */
export function recordKeyOf(type: object): object {
  // A polyfill that is loaded later may replace the symbol.
  const key = Object.hasOwn(type, metadataKey)
    ? metadataKey
    : ((Symbol as { metadata?: symbol }).metadata ?? metadataKey);
  const metadata = Object.hasOwn(type, key) && (type as Record<symbol, object | undefined>)[key];
  return metadata && !records.has(type) ? metadata : type;
}

export function ownRecordOf(type: object): ClassRecord | undefined {
  return records.get(recordKeyOf(type));
}

/** The class and its base classes, nearest first. */
export function lineageOf(type: object): AnyClass[] {
  const lineage: AnyClass[] = [];
  for (let next: unknown = type; typeof next === 'function' && next !== Function.prototype;) {
    lineage.push(next as AnyClass);
    next = Object.getPrototypeOf(next);
  }
  return lineage;
}
