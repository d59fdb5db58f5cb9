import { filledOf, type MemberValues } from './definition';

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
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

  /** Whether `@A(SomeFunction)` can mean `{ value: SomeFunction }`. */
  get valueMayBeFunction(): boolean {
    const example = this.defaults.value;
    return this.names.includes('value') && (example === undefined || example === null || typeof example === 'function');
  }

  read(args: readonly unknown[]): MemberValues {
    const given = this.readGiven(args);
    const unknown = Object.keys(given).find((name) => !this.names.includes(name));
    if (unknown !== undefined) this.refuse(`has no member '${unknown}'. ${this.listMembers()}`);

    const values: Record<string, unknown> = {};
    for (const name of this.names) {
      if (given[name] === undefined && this.required.includes(name)) {
        this.refuse(`needs its member '${name}'. Write @${this.annotationName}({ ${name}: ... }).`);
      }
      values[name] = this.readMember(name, given[name]);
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

  private isValueItself(argument: MemberValues): boolean {
    const valueMayBeObject = this.valueMayBeFunction || isPlainObject(this.defaults.value);
    return valueMayBeObject && Object.keys(argument).some((name) => !this.names.includes(name));
  }

  private readMember(name: string, given: unknown): unknown {
    const example = this.defaults[name];
    const nested = filledOf(example)?.definition;
    if (nested && given !== undefined) {
      if (isPlainObject(given)) return nested.readArguments([given]);
      if (filledOf(given)?.definition !== nested) this.refuse(`needs ${nested.name}(...) for its member '${name}'.`);
    }
    return freezeCopy(given === undefined ? example : given, new Map());
  }

  private listMembers(): string {
    return this.names.length > 0 ? `Its members are: ${this.names.join(', ')}.` : 'It has no members.';
  }

  private refuse(reason: string): never {
    throw new TypeError(`@${this.annotationName} ${reason}`);
  }
}
