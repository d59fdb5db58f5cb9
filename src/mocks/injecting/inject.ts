import { lineageOf } from '../../annotations/records';
import {
  factsOf,
  moduleOf,
  resolveVariable,
  type SourceModule,
  type VariableFacts,
} from '../../annotations/source-facts';
import type { AnyClass, AnyFunction } from '../../annotations/types';
import { placeOffers, takesObjects, type Offer, type Slot } from './matching-slots';
import { essenceOf } from '../making/shapes';

/** By the name of a parameter, of a key of a destructured one, or of a field. */
export type PlainValues = Readonly<Record<string, unknown>>;

export interface Built {
  readonly instance: object;
  /** The offers that the constructor took. */
  readonly taken: readonly Offer[];
  /** The values that it did not take. */
  readonly valuesLeft: PlainValues;
  /** The objects among those that it took, which no mock may displace. */
  readonly givenValues: readonly unknown[];
  readonly parameterNames: readonly string[];
}

/** Gives slots the values of their names. Returns them, and the values that are left. */
function placeValues<Kind extends Slot>(
  slots: readonly Kind[],
  values: PlainValues,
): { given: Map<Slot, unknown>; left: PlainValues } {
  const given = new Map<Slot, unknown>();
  const left = Object.entries(values).filter(([name, value]) => {
    const slot = slots.find((one) => one.name === name) ?? slots.find((one) => one.name === `_${name}`);
    if (slot) given.set(slot, value);
    return !slot;
  });
  return { given, left: Object.fromEntries(left) };
}

function showTyped({ name, type }: Offer | Slot): string {
  return type ? `${name}: ${type.text}` : name;
}

function listOffers(offers: readonly Offer[]): string {
  return offers.map((offer) => `\n  ${showTyped(offer)}`).join('');
}

/** `what` is such as "Sync's constructor parameter". */
function describeUndecided(what: string, undecided: readonly (readonly [Slot, Offer[]])[]): string {
  const slots = undecided.map(([slot]) => slot);
  const candidates = [...new Set(undecided.flatMap(([, offers]) => offers))];
  const names = slots.map(({ name }) => `'${name}'`).join(' and ');
  const remedy = slots.length > 1 ? `Give each a mock of its own name: ${names}.` : `Rename the right one to ${names}.`;
  return (
    `Neither type nor name decides which mock goes to ${what} ${slots.map(showTyped).join(', and which to ')}.\n` +
    `The candidates:${listOffers(candidates)}\n${remedy}`
  );
}

function settleUndecided(
  what: string,
  undecided: Map<Slot, Offer[]>,
  isNeeded: (slot: Slot) => boolean,
  warn: (message: string) => void,
): void {
  if (undecided.size === 0) return;
  const message = describeUndecided(what, [...undecided]);
  if ([...undecided.keys()].some(isNeeded)) throw new Error(message);
  warn(`${message} Until then, ${undecided.size > 1 ? 'they are' : 'it is'} left alone.`);
}

/** The constructor that `new` runs, which may be inherited. One that only passes `...args` on is looked through. */
function constructorOf(type: AnyClass): { parameters: readonly VariableFacts[]; module?: SourceModule } {
  for (const level of lineageOf(type)) {
    const facts = factsOf(level);
    const parameters = facts?.constructorParameters;
    if (parameters && !parameters[0]?.rest) return { parameters, module: moduleOf(level) };
    const isModernClass = /^class\b/.test(Function.prototype.toString.call(level));
    if (!facts && level.length > 0 && (level === type || isModernClass)) {
      throw new Error(
        `The constructor of ${level.name} takes parameters, but its source is not part of the project, so their names ` +
          'and types are unknown.\nBuild it in a @BeforeEach method.',
      );
    }
  }
  return { parameters: [] };
}

/** One slot for a plain parameter, and one for each key of a destructured one. */
function slotsOf(module: SourceModule, facts: VariableFacts): Slot[] {
  const parameter = resolveVariable(module, facts);
  if (!facts.keys) return [{ ...parameter, inferred: facts.inferred }];
  const properties = essenceOf(parameter.type).flatMap((part) => ('properties' in part ? part.properties : []));
  return facts.keys.map(({ name, optional, type }) => {
    const property = properties.find((candidate) => candidate.name === name);
    return {
      name,
      type: property?.type ?? (type && module.resolveType(type)),
      optional: Boolean(optional ?? property?.optional),
      inferred: !property,
    };
  });
}

/** Builds a class from the values, and for the rest from the offers. */
export function construct(
  type: AnyClass,
  offers: readonly Offer[],
  values: PlainValues,
  warn: (message: string) => void,
): Built {
  if (factsOf(type)?.abstract) throw new Error(`${type.name} is abstract. Name a subclass: @InjectMocks(Subclass).`);
  const { parameters, module } = constructorOf(type);
  const slots = parameters.map((parameter) => slotsOf(module!, parameter));
  const { given, left: valuesLeft } = placeValues(slots.flat(), values);
  const open = slots.flatMap((own, index) => (parameters[index]!.rest ? [] : own)).filter((slot) => !given.has(slot));
  const { chosen, undecided } = placeOffers(open, offers);
  settleUndecided(`${type.name}'s constructor parameter`, undecided, (slot) => !slot.inferred || !slot.optional, warn);
  for (const [slot, offer] of chosen) given.set(slot, offer.value);

  // A parameter's default stands in for all of its keys, or for none.
  const isLeftOut = (index: number): boolean =>
    Boolean(parameters[index]!.optional ?? parameters[index]!.rest) && !slots[index]!.some((slot) => given.has(slot));
  const unfilled = slots.flatMap((own, index) =>
    isLeftOut(index) ? [] : own.filter((slot) => !given.has(slot) && !slot.optional),
  );
  if (unfilled.length > 0) {
    const onOffer =
      offers.length > 0 ? `The mocks on offer:${listOffers(offers)}` : 'The test has no @Mock or @Spy field.';
    const remedy = unfilled.every(takesObjects)
      ? 'Add a @Mock or @Spy field with that type or name, or build the object in a @BeforeEach method.'
      : `A plain value cannot be mocked. Pass it by name: @InjectMocks({ ${unfilled.find((slot) => !takesObjects(slot))!.name}: ... }).`;
    const strays = Object.keys(valuesLeft)
      .map((name) => `\nNo parameter is named '${name}'.`)
      .join('');
    throw new Error(
      `No mock fits ${type.name}'s constructor parameter ${unfilled.map(showTyped).join(', nor ')}.\n${onOffer}${strays}\n${remedy}`,
    );
  }
  const args = parameters.flatMap(({ name, keys, rest }, index): unknown[] => {
    const own = slots[index]!;
    if (isLeftOut(index)) return rest ? [] : [undefined];
    if (keys)
      return [Object.fromEntries(own.filter((slot) => given.has(slot)).map((slot) => [slot.name, given.get(slot)]))];
    const value = given.get(own[0]!);
    if (rest && !Array.isArray(value)) throw new Error(`...${name} is a rest parameter. Give its values as an array.`);
    return rest ? (value as unknown[]) : [value];
  });
  const parameterNames = slots.flat().map(({ name }) => name);
  return {
    instance: Reflect.construct(type, args) as object,
    taken: [...chosen.values()],
    valuesLeft,
    givenValues: Object.values(values).filter((value) => Object(value) === value),
    parameterNames,
  };
}

interface MemberSlot extends Slot {
  /** What the field holds, also where the slot is its setter. */
  readonly held: unknown;
  fill(value: unknown): void;
}

/** Setters come first, and hide the field behind them. `setX(x)` counts as a setter where there is a field `x`. */
function memberSlotsOf(instance: Record<string, unknown>): MemberSlot[] {
  const members = lineageOf(instance.constructor).flatMap((level) => {
    const { members: declared = [], constructorParameters = [] } = factsOf(level) ?? {};
    const parameterProperties = constructorParameters
      .filter(({ name }) => Object.hasOwn(instance, name))
      .map((parameter) => ({ ...parameter, kind: 'field', parameters: undefined }));
    const own = [...declared.filter((member) => !member.static), ...parameterProperties];
    return own.map((member) => ({ member, module: moduleOf(level)! }));
  });
  const keyOf = (name: string): string => name.replace(/^[_#]+/, '').toLowerCase();
  const fields = members.filter(({ member }) => member.kind === 'field');
  const fieldValues = new Map(fields.map(({ member }) => [keyOf(member.name), instance[member.name]]));
  const slots = new Map<string, MemberSlot>();
  for (const kind of ['setter', 'method', 'field']) {
    for (const { member, module } of members.filter(
      (entry) => entry.member.kind === kind && !entry.member.name.startsWith('#'),
    )) {
      const name =
        kind === 'method'
          ? member.name.replace(/^set(\p{Lu})/u, (_, first: string) => first.toLowerCase())
          : member.name;
      const isSetMethod = name !== member.name && member.parameters?.length === 1 && fieldValues.has(keyOf(name));
      if ((kind === 'method' && !isSetMethod) || slots.has(keyOf(name))) continue;
      const written = member.type ?? member.parameters?.[0]?.type;
      slots.set(keyOf(name), {
        name,
        type: written && module.resolveType(written),
        optional: kind !== 'field' || (member.optional ?? false),
        held: fieldValues.get(keyOf(name)),
        fill: (value) =>
          void (kind === 'method' ? (instance[member.name] as AnyFunction)(value) : (instance[name] = value)),
      });
    }
  }
  return [...slots.values()];
}

/** Fills setters and fields with the values and the mocks that the constructor did not take. */
export function injectMembers(built: Built, offers: readonly Offer[], warn: (message: string) => void): void {
  const { instance, taken, valuesLeft, parameterNames } = built;
  const left = offers.filter((offer) => !taken.includes(offer));
  if (left.length === 0 && Object.keys(valuesLeft).length === 0) return;
  const className = instance.constructor.name;
  const members = memberSlotsOf(instance as Record<string, unknown>);
  const { given, left: strays } = placeValues(members, valuesLeft);
  for (const stray of Object.keys(strays)) {
    const names = [...new Set([...parameterNames, ...members.map(({ name }) => name)])];
    throw new Error(`${className} has no parameter or field '${stray}'. It has: ${names.join(', ') || 'none'}.`);
  }

  const isSettled = (slot: MemberSlot): boolean =>
    given.has(slot) || built.givenValues.includes(slot.held) || taken.some(({ value }) => value === slot.held);
  const { chosen, undecided } = placeOffers(
    members.filter((slot) => !isSettled(slot)),
    left,
  );
  const isNeeded = (slot: Slot): boolean => (slot as MemberSlot).held === undefined && !slot.optional;
  settleUndecided(`${className}'s field`, undecided, isNeeded, warn);
  for (const slot of members) {
    if (given.has(slot)) slot.fill(given.get(slot));
    else if (chosen.has(slot)) slot.fill(chosen.get(slot)!.value);
  }
}
