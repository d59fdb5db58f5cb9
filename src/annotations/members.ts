import { filledOf, type MemberValues } from './definition';

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

function ownValue(values: MemberValues, name: string): unknown {
  return Object.hasOwn(values, name) ? values[name] : undefined;
}

/** Copies before freezing, because the caller's own arrays and objects are not ours to freeze. */
function freezeCopy(value: unknown, copies: Map<unknown, unknown>): unknown {
  const nested = filledOf(value);
  if (nested?.problem) throw new TypeError(nested.problem);
  if (nested) return nested.values;
  if (!Array.isArray(value) && !isPlainObject(value)) return value;
  if (copies.has(value)) return copies.get(value);

  const copy = (Array.isArray(value) ? [...value] : { ...value }) as Record<string, unknown>;
  copies.set(value, copy);
  for (const key of Object.keys(copy)) copy[key] = freezeCopy(copy[key], copies);
  return Object.freeze(copy);
}

/** The members of one annotation: which there are, which must be given, and what the others are by default. */
export class MemberSet {
  private readonly names: readonly string[];

  constructor(
    private readonly annotationName: string,
    private readonly defaults: MemberValues,
    private readonly required: readonly string[],
  ) {
    this.names = [...new Set([...Object.keys(defaults), ...required])];
  }

  /** What the default of `value` shows of its type. */
  get valueKind(): 'absent' | 'unknown' | 'function' | 'object' | 'other' {
    if (!this.names.includes('value')) return 'absent';
    const example = this.defaults.value;
    if (example === undefined || example === null) return 'unknown';
    if (isPlainObject(example) || filledOf(example)) return 'object';
    return typeof example === 'function' ? 'function' : 'other';
  }

  read(args: readonly unknown[]): MemberValues {
    const given = this.readGiven(args);
    const unknown = Object.keys(given).find((name) => !this.names.includes(name));
    if (unknown !== undefined) this.refuse(`has no member '${unknown}'. ${this.listMembers()}`);

    const values: Record<string, unknown> = {};
    for (const name of this.names) {
      const value = ownValue(given, name);
      if (value === undefined && this.required.includes(name)) {
        this.refuse(`needs its member '${name}'. Write @${this.annotationName}({ ${name}: ... }).`);
      }
      values[name] = this.readMember(name, value);
    }
    return Object.freeze(values);
  }

  private readGiven(args: readonly unknown[]): MemberValues {
    if (args.length > 1) this.refuse(`takes one argument, but got ${args.length}. Pass its members as one object.`);
    const [argument] = args;
    if (argument === undefined) return {};
    if (isPlainObject(argument) && !this.isValueItself(argument)) return argument;
    if (!this.names.includes('value')) this.refuse(`takes no single value. ${this.listMembers()}`);
    return { value: argument };
  }

  /** An object that names any member is taken for the members, so that a misspelt one beside it is noticed. */
  private isValueItself(argument: MemberValues): boolean {
    const keys = Object.keys(argument);
    const valueMayBeObject = this.valueKind === 'unknown' || this.valueKind === 'object';
    return valueMayBeObject && keys.length > 0 && !keys.some((name) => this.names.includes(name));
  }

  private readMember(name: string, given: unknown): unknown {
    const example = ownValue(this.defaults, name);
    return freezeCopy(given === undefined ? example : this.readNested(name, example, given), new Map());
  }

  /** Where the default is an annotation, or a list of them, only that annotation or its members may be given. */
  private readNested(name: string, example: unknown, given: unknown): unknown {
    if (Array.isArray(example) && Array.isArray(given) && filledOf(example[0])) {
      const isOfOneKind = example.every((item) => filledOf(item)?.definition === filledOf(example[0])!.definition);
      return isOfOneKind ? given.map((item) => this.readNested(name, example[0], item)) : given;
    }
    const nested = filledOf(example)?.definition;
    if (!nested) return given;
    if (isPlainObject(given)) return nested.readArguments([given]);
    if (filledOf(given)?.definition !== nested) this.refuse(`needs ${nested.name}(...) for its member '${name}'.`);
    return given;
  }

  private listMembers(): string {
    return this.names.length > 0 ? `Its members are: ${this.names.join(', ')}.` : 'It has no members.';
  }

  private refuse(reason: string): never {
    throw new TypeError(`@${this.annotationName} ${reason}`);
  }
}
