// Most calls that a stub answers have the very data that it was written with. A template finds that out much faster
// than the general equality can, and then stands for the copy of the arguments too.
import { isMatcher } from './argument-matcher';
import { isObject } from './snapshot';

const MAX_OBJECTS = 64;

const { getOwnPropertySymbols, getPrototypeOf } = Object;

/** A literal object or an array, as it was once. */
export class Template {
  /** Itself, and then those that it holds, at any depth. */
  private readonly nodes: readonly Template[];
  private lastTried?: object;

  private constructor(
    /** Absent for an array. */
    private readonly names: readonly string[] | undefined,
    /** Every object among them is a template. */
    readonly parts: readonly unknown[],
  ) {
    const nodes: Template[] = (this.nodes = [this]);
    for (const part of parts) if (isObject(part)) nodes.push(...(part as Template).nodes);
  }

  /** Gives `undefined` unless the value is a small tree of plain data. */
  static of(value: object, room = { left: MAX_OBJECTS }): Template | undefined {
    const isArray = getPrototypeOf(value) === Array.prototype;
    const isPlain = isArray || (getPrototypeOf(value) === Object.prototype && !isMatcher(value));
    if (!isPlain || room.left-- <= 0 || getOwnPropertySymbols(value).length > 0) return undefined;
    const parts: unknown[] = isArray ? Array.from(value as unknown[]) : Object.values(value);
    for (let index = 0; index < parts.length; index++) {
      const part = parts[index];
      if (isObject(part) && !(parts[index] = Template.of(part, room))) return undefined;
    }
    return new Template(isArray ? undefined : Object.keys(value), parts);
  }

  /** Whether the value has just these fields, in this order. */
  fits(value: unknown): boolean {
    const { names, parts } = this;
    if (!isObject(value)) return false;
    this.lastTried = value;
    let index = 0;
    if (!names) {
      if (!Array.isArray(value) || value.length !== parts.length || value.constructor !== Array) return false;
      for (; index < parts.length; index++) if (!partFits(parts[index], value[index])) return false;
      return true;
    }
    if (value.constructor !== Object) return false;
    for (const name in value) {
      if (name !== names[index] || !partFits(parts[index++], (value as Record<string, unknown>)[name])) return false;
    }
    return index === names.length && getOwnPropertySymbols(value).length === 0;
  }

  /** Adds the objects of the value that has just fitted, each before those that it holds. */
  listObjects(objects: unknown[]): void {
    const { nodes } = this;
    for (let index = 0; index < nodes.length; index++) objects.push(nodes[index]!.lastTried);
  }

  copy(): object {
    const values = this.parts.map((part) => (isObject(part) ? (part as Template).copy() : part));
    return this.names ? Object.fromEntries(this.names.map((name, index) => [name, values[index]])) : values;
  }
}

function partFits(part: unknown, value: unknown): boolean {
  return isObject(part) ? (part as Template).fits(value) : part === value;
}
