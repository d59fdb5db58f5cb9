// An attempt can change the objects of its row. They are put back in place and not copied, since a test may compare
// them by identity.
import { types } from 'node:util';
import { lineageOf } from '../../annotations/records';
import { moduleOf } from '../../annotations/source-facts';

export interface RowState {
  /** False where the row holds state that cannot be read: a closure, a #private field, an object of a library. */
  readonly isComplete: boolean;
  restore(): void;
}

const PLAIN_PROTOTYPES: unknown[] = [
  null,
  Object.prototype,
  Array.prototype,
  Map.prototype,
  Set.prototype,
  Date.prototype,
  RegExp.prototype,
];

/** The insides of a socket or a database client must not be turned back behind its back. */
function isProjectClass(type: unknown): type is object {
  const file = typeof type === 'function' ? moduleOf(type)?.file : undefined;
  return file !== undefined && !/[\\/]node_modules[\\/]/.test(file);
}

function hidesState(type: object): boolean {
  return lineageOf(type).some((level) => !isProjectClass(level) || /\.#/.test(Function.prototype.toString.call(level)));
}

function saveBytes(value: ArrayBufferView | ArrayBufferLike): () => void {
  const bytes = ArrayBuffer.isView(value)
    ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    : new Uint8Array(value);
  const saved = bytes.slice();
  // A buffer that was transferred has no bytes left.
  return () => void (bytes.length === saved.length && bytes.set(saved));
}

function saveProperties(value: object, reach: (part: unknown) => void): () => void {
  const saved = new Map(Reflect.ownKeys(value).map((key) => [key, Reflect.getOwnPropertyDescriptor(value, key)!]));
  for (const property of saved.values()) reach(property.value);
  return () => {
    // All of them, so that the keys come back in their order.
    if (Object.isExtensible(value)) for (const key of Reflect.ownKeys(value)) Reflect.deleteProperty(value, key);
    for (const [key, property] of saved) Reflect.defineProperty(value, key, property);
  };
}

function saveContents(value: object, reach: (part: unknown) => void): (() => void) | undefined {
  if (types.isDate(value)) return value.setTime.bind(value, value.getTime());
  if (!types.isMap(value) && !types.isSet(value)) return undefined;
  const entries = [...value.entries()];
  entries.flat().forEach(reach);
  return () => {
    value.clear();
    for (const [key, item] of entries) void (types.isMap(value) ? value.set(key, item) : value.add(key));
  };
}

export function saveRowState(args: readonly unknown[]): RowState {
  const objects = new Set<object>([args]);
  const restorers: ((() => void) | undefined)[] = [];
  let isComplete = true;
  const reach = (part: unknown): void => {
    if (typeof part === 'function' || types.isProxy(part)) isComplete = false;
    else if (typeof part === 'object' && part !== null) objects.add(part);
  };
  for (const value of objects) {
    const prototype = Object.getPrototypeOf(value) as object | null;
    const isPlain = PLAIN_PROTOTYPES.includes(prototype);
    if (ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value)) {
      restorers.push(saveBytes(value));
    } else if (isPlain || isProjectClass(prototype!.constructor)) {
      restorers.push(saveProperties(value, reach), saveContents(value, reach));
      isComplete &&= isPlain || !hidesState(prototype!.constructor);
    } else {
      isComplete = false;
    }
  }
  return { isComplete, restore: () => restorers.forEach((restore) => restore?.()) };
}
