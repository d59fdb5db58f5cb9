import { lineageOf } from '../../annotations/records';
import type { DeclaredType, NamedType, TypeAlternative } from '../../annotations/source-facts';
import { essenceOf } from '../making/shapes';

/** A mock or a spy that a test offers. */
export interface Offer {
  readonly name: string;
  readonly type?: DeclaredType;
  readonly value: object;
}

/** A constructor parameter, a setter or a field. */
export interface Slot {
  readonly name: string;
  readonly type?: DeclaredType;
  readonly optional: boolean;
  /** Its type is only that of its default. */
  readonly inferred?: boolean;
}

export interface Placement {
  readonly chosen: Map<Slot, Offer>;
  /** Slots that types and names leave open, with the offers that would fit. */
  readonly undecided: Map<Slot, Offer[]>;
}

function isOpen(type: DeclaredType): boolean {
  return type.union.some((part) => part.kind === 'primitive' && (part.name === 'unknown' || part.name === 'any'));
}

function isSameArgument(a: DeclaredType, b: DeclaredType | undefined): boolean {
  if (!b || isOpen(a) || isOpen(b)) return true;
  const [first, second] = [a.union[0], b.union[0]];
  const areNamed = a.union.length === 1 && b.union.length === 1 && first?.kind === 'named' && second?.kind === 'named';
  return areNamed ? isSameNamed(first, second) : a.text === b.text;
}

function isSameNamed(a: NamedType, b: NamedType): boolean {
  return (
    a.name === b.name && a.origin === b.origin && a.arguments.every((type, i) => isSameArgument(type, b.arguments[i]))
  );
}

function extendsType(type: NamedType, wanted: NamedType): boolean {
  return type.supertypes.some((base) => isSameNamed(base, wanted) || extendsType(base, wanted));
}

function namedIn(type: DeclaredType | undefined): NamedType[] {
  return essenceOf(type).filter((part: TypeAlternative) => part.kind === 'named');
}

/** 2 for the same type, 1 for a subtype, 0 for no fit. */
function fitOf(slot: Slot, offer: Offer): number {
  const [wanted, offered] = [namedIn(slot.type), namedIn(offer.type)];
  if (wanted.some((a) => offered.some((b) => isSameNamed(a, b)))) return 2;
  if (wanted.some((a) => offered.some((b) => extendsType(b, a)))) return 1;
  const classNames = lineageOf(offer.value.constructor ?? Object).map(({ name }) => name);
  const isUnrelatedTwin = (type: NamedType): boolean =>
    type.name === 'Object' || offered.some(({ name }) => name === type.name);
  if (wanted.some((type) => classNames.includes(type.name) && !isUnrelatedTwin(type))) return 1;
  const isUnnamed = wanted.length === 0 && essenceOf(slot.type).some(({ kind }) => kind !== 'primitive');
  return isUnnamed && slot.type!.text === offer.type?.text ? 2 : 0;
}

export function takesObjects({ type }: Slot): boolean {
  const isScalar = (part: TypeAlternative): boolean =>
    part.kind === 'literal' || part.kind === 'enum' || (part.kind === 'primitive' && part.name !== 'object');
  return !type || isOpen(type) || !type.union.every(isScalar);
}

function hasSameName(slot: Slot, offer: Offer): boolean {
  const plain = (name: string): string => name.replace(/^[_#]+/, '').toLowerCase();
  return plain(slot.name) === plain(offer.name);
}

/** Gives each slot at most one offer and each offer at most one slot: by declared type first, then by name. */
export function placeOffers(slots: readonly Slot[], offers: readonly Offer[]): Placement {
  const chosen = new Map<Slot, Offer>();
  const openSlots = (): Slot[] => slots.filter((slot) => !chosen.has(slot));
  const freeOffers = (): Offer[] => offers.filter((offer) => ![...chosen.values()].includes(offer));
  const choose = (pick: (slot: Slot) => Offer | undefined): void => {
    for (const slot of openSlots()) {
      const offer = pick(slot);
      if (offer) chosen.set(slot, offer);
    }
  };

  choose((slot) => freeOffers().find((offer) => fitOf(slot, offer) > 0 && hasSameName(slot, offer)));
  // A slot that has only a default to go by makes do with what the others leave.
  for (const [fit, isInferred] of [
    [2, false],
    [1, false],
    [2, true],
    [1, true],
  ] as const) {
    choose((slot) => {
      if (Boolean(slot.inferred) !== isInferred) return undefined;
      const [only, ...more] = freeOffers().filter((offer) => fitOf(slot, offer) >= fit);
      const isContested = (offer: Offer): boolean =>
        openSlots().some((other) => other !== slot && !other.inferred === !slot.inferred && fitOf(other, offer) >= fit);
      return only && more.length === 0 && !isContested(only) ? only : undefined;
    });
  }
  const fitting = (slot: Slot): Offer[] => freeOffers().filter((offer) => fitOf(slot, offer) > 0);
  const goesByName = (slot: Slot): boolean => fitting(slot).length === 0 && takesObjects(slot);
  choose((slot) => (goesByName(slot) ? freeOffers().find((offer) => hasSameName(slot, offer)) : undefined));
  const undecided = openSlots().map((slot) => [slot, fitting(slot)] as const);
  return { chosen, undecided: new Map(undecided.filter(([, candidates]) => candidates.length > 0)) };
}
