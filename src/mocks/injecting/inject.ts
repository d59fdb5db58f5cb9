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

function showTyped({ name, type }: Offer | Slot): string {
  return type ? `${name}: ${type.text}` : name;
}

function listOffers(offers: readonly Offer[]): string {
  return offers.map((offer) => `\n  ${showTyped(offer)}`).join('');
}

/** `what` is such as "Sync's constructor parameter". */
function undecidedError(what: string, slots: readonly Slot[], candidates: readonly Offer[]): Error {
  const names = slots.map(({ name }) => `'${name}'`).join(' and ');
  const remedy = slots.length > 1 ? `Give each a mock of its own name: ${names}.` : `Rename the right one to ${names}.`;
  return new Error(
    `Neither type nor name decides which mock goes to ${what} ${slots.map(showTyped).join(', and which to ')}.\n` +
      `The candidates:${listOffers(candidates)}\n${remedy}`,
  );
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
  if (!facts.keys) return parameter.rest ? [] : [parameter];
  const properties = essenceOf(parameter.type).flatMap((part) => ('properties' in part ? part.properties : []));
  return facts.keys.map(({ name, optional }) => {
    const property = properties.find((candidate) => candidate.name === name);
    return { name, type: property?.type, optional: Boolean(optional ?? property?.optional) };
  });
}

/** Builds a class from the offers. Returns the instance and the offers that it took. */
export function construct(type: AnyClass, offers: readonly Offer[]): { instance: object; taken: Offer[] } {
  if (factsOf(type)?.abstract) throw new Error(`${type.name} is abstract. Name a subclass: @InjectMocks(Subclass).`);
  const { parameters, module } = constructorOf(type);
  const slots = parameters.map((parameter) => slotsOf(module!, parameter));
  const { chosen, undecided } = placeOffers(slots.flat(), offers);
  if (undecided.size > 0) {
    const candidates = new Set([...undecided.values()].flat());
    throw undecidedError(`${type.name}'s constructor parameter`, [...undecided.keys()], [...candidates]);
  }

  // A parameter's default stands in for all of its keys, or for none.
  const isLeftOut = (index: number): boolean =>
    Boolean(parameters[index]!.optional) && !slots[index]!.some((slot) => chosen.has(slot));
  const unfilled = slots.flatMap((own, index) =>
    isLeftOut(index) ? [] : own.filter((slot) => !chosen.has(slot) && !slot.optional),
  );
  if (unfilled.length > 0) {
    const onOffer =
      offers.length > 0 ? `The mocks on offer:${listOffers(offers)}` : 'The test has no @Mock or @Spy field.';
    const remedy = unfilled.every(takesObjects)
      ? 'Add a @Mock or @Spy field with that type or name, or build the object in a @BeforeEach method.'
      : 'A plain value cannot be mocked. Give the parameter a default, or build the object in a @BeforeEach method.';
    throw new Error(
      `No mock fits ${type.name}'s constructor parameter ${unfilled.map(showTyped).join(', nor ')}.\n${onOffer}\n${remedy}`,
    );
  }
  const args = parameters.flatMap(({ keys }, index): unknown[] => {
    const own = slots[index]!;
    if (isLeftOut(index)) return [undefined];
    if (!keys) return own.map((slot) => chosen.get(slot)?.value);
    return [
      Object.fromEntries(own.filter((slot) => chosen.has(slot)).map((slot) => [slot.name, chosen.get(slot)!.value])),
    ];
  });
  return { instance: Reflect.construct(type, args) as object, taken: [...chosen.values()] };
}

interface MemberSlot extends Slot {
  /** What the field holds, also where the slot is its setter. */
  readonly held: unknown;
  fill(value: object): void;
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

/** Fills setters and fields with the mocks that the constructor did not take. */
export function injectMembers(instance: object, offers: readonly Offer[], taken: readonly Offer[]): void {
  const left = offers.filter((offer) => !taken.includes(offer));
  if (left.length === 0) return;
  const slots = memberSlotsOf(instance as Record<string, unknown>).filter(
    ({ held }) => !taken.some(({ value }) => value === held),
  );
  const { chosen, undecided } = placeOffers(slots, left);
  for (const slot of slots) {
    const [offer, candidates] = [chosen.get(slot), undecided.get(slot)];
    if (offer) slot.fill(offer.value);
    else if (candidates && slot.held === undefined && !slot.optional)
      throw undecidedError(`${instance.constructor.name}'s field`, [slot], candidates);
  }
}
