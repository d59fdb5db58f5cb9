import { types } from 'node:util';
import { lineageOf } from '../../annotations/records';
import type { AnyClass } from '../../annotations/types';
import { openInspector } from './inspector';

/** Those of a base class come first. Two can have the same name. */
export type PrivateFields = readonly (readonly [name: string, value: unknown])[];

const NATIVE = /\{\s*\[native code\]/;
const PRIVATE = /\.#[\w$]/;
/** How esbuild, Babel, SWC and tsc name the WeakMap that stands for a `#private` field. */
const LOWERED =
  /(?:__privateAdd|_classPrivateFieldInitSpec|_class_private_field_init)\d*\(this, ([\w$]+)|\b(_[\w$]+)\.set\(this,/g;

/** Where the instances of one class keep state that no copy can have. */
class Hiding {
  readonly source: string;
  readonly isNative: boolean;
  readonly hides: boolean;
  private readonly hasRealFields: boolean;
  private stores?: (readonly [string, WeakMap<object, unknown>])[];

  constructor(private readonly type: object) {
    this.source = lineageOf(type).map(sourceOf).join('\n');
    this.isNative = NATIVE.test(this.source);
    this.hasRealFields = PRIVATE.test(this.source);
    this.hides =
      this.isNative ||
      this.hasRealFields ||
      this.source.search(LOWERED) >= 0 ||
      /__privateGet|__classPrivateField/.test(this.source);
  }

  read(instance: object): PrivateFields {
    this.stores ??= lineageOf(this.type).reverse().flatMap(weakMapsOf);
    const real = this.hasRealFields ? (openInspector()?.privateFieldsOf(instance) ?? []) : [];
    const lowered = this.stores.filter(([, store]) => store.has(instance));
    return [...real, ...lowered.map(([name, store]) => [name, store.get(instance)] as const)];
  }
}

export function sourceOf(code: unknown): string {
  return Function.prototype.toString.call(code);
}

export function isNative(code: unknown): boolean {
  return NATIVE.test(sourceOf(code));
}

function weakMapsOf(type: object): (readonly [string, WeakMap<object, unknown>])[] {
  const names = [...new Set(Array.from(sourceOf(type).matchAll(LOWERED), (match) => match[1] ?? match[2]!))];
  const values = (names.length > 0 && openInspector()?.variablesSeenBy(type, names)) || [];
  return values.flatMap((value, index) =>
    types.isWeakMap(value) ? [[names[index]!.replace(/^_/, '#'), value as WeakMap<object, unknown>] as const] : [],
  );
}

const hidings = new WeakMap<object, Hiding>();

/** The class of an object. A plain object has none, whichever realm it comes from. */
export function classOf(value: object): AnyClass | undefined {
  const type: unknown = (Object.getPrototypeOf(value) as object | null)?.constructor;
  const isPlain =
    typeof type !== 'function' ||
    type === Object ||
    type === Array ||
    ((type.name === 'Object' || type.name === 'Array') && isNative(type));
  return isPlain ? undefined : (type as AnyClass);
}

export function hidingOf(value: object): Hiding | undefined {
  const type = classOf(value);
  if (!type) return undefined;
  let hiding = hidings.get(type);
  if (!hiding) hidings.set(type, (hiding = new Hiding(type)));
  return hiding.hides ? hiding : undefined;
}

/** Whether it keeps state that no copy can have: `#private` fields, also in compiled form, or native slots. */
export function hidesState(value: object): boolean {
  return hidingOf(value) !== undefined;
}

/** The descriptors of an object and its prototypes, short of `Object.prototype`. The nearest wins. */
export function allDescriptorsOf(value: object): Map<string | symbol, PropertyDescriptor> {
  const descriptors = new Map<string | symbol, PropertyDescriptor>();
  for (let level: object | null = value; level && level !== Object.prototype; level = Reflect.getPrototypeOf(level)) {
    for (const name of Reflect.ownKeys(level)) {
      if (!descriptors.has(name)) descriptors.set(name, Object.getOwnPropertyDescriptor(level, name)!);
    }
  }
  descriptors.delete('constructor');
  return descriptors;
}
