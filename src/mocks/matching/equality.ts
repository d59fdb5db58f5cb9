// The one equality by which arguments match.
import { types } from 'node:util';
import { isMock } from '../marks';
import { ArgumentMatcher, isMatcher, RestMatcher } from './argument-matcher';
import { compareBuiltIns } from './built-ins';
import { askCustomTesters, expectUtils, hasCustomTesters, withTester } from './expect-testers';
import { allDescriptorsOf, classOf, hidingOf, isNative, sourceOf } from './hidden-state';
import { hasKeptPrivateFields, isObject, originalOf, privateFieldsOf } from './snapshot';

/** What captors saw during a comparison. It counts only if the whole call matches. Each gives a way to undo it. */
export const pendingCaptures: (() => () => void)[] = [];

/** Deeper data may be a cycle, which takes book-keeping. */
const MAX_QUICK_DEPTH = 6;

type Fields = Record<string | symbol, unknown>;

interface Rules {
  /** What an object is to its own copy: equal while its public fields are, while all are, or whatever has changed. */
  readonly ownCopy: 'public' | 'exact' | 'always';
  /** Matchers are compared with each other, and not applied. */
  readonly matchersAreValues: boolean;
}

/** Things that have no content to compare, or that comparing would use up. */
function equalsOnlyItself(value: object): boolean {
  const isIterator = typeof (value as Partial<Iterator<unknown>>).next === 'function' && Symbol.iterator in value;
  return isMock(value) || isIterator || types.isPromise(value) || types.isWeakMap(value) || types.isWeakSet(value);
}

/** A plain object can stand for an instance. A built-in class is the same in every realm. */
function classesAgree(wanted: object, actual: object): boolean {
  // Fake timers have a class of dates of their own.
  if (types.isDate(wanted)) return true;
  const [first, second] = [classOf(wanted), classOf(actual)];
  return !first || !second || first === second || (first.name === second.name && isNative(first) && isNative(second));
}

function kindOf(value: object): string {
  return value instanceof Error ? '[object Error]' : Object.prototype.toString.call(value);
}

function ownField(value: object, name: string | symbol): unknown {
  return Object.hasOwn(value, name) ? (value as Fields)[name] : undefined;
}

function fieldNamesOf(value: object): (string | symbol)[] {
  const isField = (name: string | symbol): boolean => Object.prototype.propertyIsEnumerable.call(value, name);
  return Reflect.ownKeys(value).filter((name) => isField(name) && !(name === 'stack' && value instanceof Error));
}

class Comparison {
  /** The pairs that are being compared, or were found equal. Meeting one again closes a cycle. */
  private assumed?: Map<object, object[]>;
  private trail?: object[][];

  constructor(private readonly rules: Rules) {}

  equal(wanted: unknown, actual: unknown, depth: number): boolean {
    if (wanted === actual) return true;
    if (!isObject(wanted)) return Object.is(wanted, actual);
    if (!this.rules.matchersAreValues && isMatcher(wanted)) return this.applyMatcher(wanted, actual);
    if (!isObject(actual)) return false;
    if (this.rules.ownCopy === 'always' && originalOf(actual) === wanted) return true;
    if (depth < MAX_QUICK_DEPTH) {
      const prototype: unknown = Object.getPrototypeOf(wanted);
      if (prototype === Object.getPrototypeOf(actual)) {
        if (prototype === Object.prototype) return this.literalsMatch(wanted as Fields, actual as Fields, depth + 1);
        if (prototype === Array.prototype) return this.itemsMatch(wanted as unknown[], actual as unknown[], depth + 1);
      }
    }
    return this.equalUnlessRefuted(wanted, actual);
  }

  /** For the parts of anything but plain data. What a failed attempt has captured does not count. */
  equalParts(wanted: unknown, actual: unknown): boolean {
    const captured = pendingCaptures.length;
    if (this.equal(wanted, actual, MAX_QUICK_DEPTH)) return true;
    pendingCaptures.length = Math.min(captured, pendingCaptures.length);
    return false;
  }

  private applyMatcher(matcher: { asymmetricMatch(actual: unknown): boolean }, actual: unknown): boolean {
    if (matcher instanceof ArgumentMatcher) return matcher.asymmetricMatch(actual);
    return withTester(
      (wanted, part) => this.equalParts(wanted, part),
      () => matcher.asymmetricMatch(exactlyAsItWas(actual)),
    );
  }

  private itemsMatch(wanted: readonly unknown[], actual: readonly unknown[], depth: number): boolean {
    if (wanted.length !== actual.length) return false;
    for (let index = 0; index < wanted.length; index++)
      if (!this.equal(wanted[index], actual[index], depth)) return false;
    return true;
  }

  private literalsMatch(wanted: Fields, actual: Fields, depth: number): boolean {
    for (const name in wanted) {
      const field = wanted[name];
      if (field !== actual[name] && !this.equal(field, actual[name], depth)) return false;
    }
    for (const name in actual) {
      const field = actual[name];
      if (field !== wanted[name] && field !== undefined && !Object.hasOwn(wanted, name)) return false;
    }
    const hasSymbols = Object.getOwnPropertySymbols(actual).length + Object.getOwnPropertySymbols(wanted).length > 0;
    return !hasSymbols || this.fieldsMatch(wanted, actual, (name) => typeof name === 'symbol');
  }

  private fieldsMatch(wanted: object, actual: object, counts = (_name: string | symbol): boolean => true): boolean {
    const names = [...new Set([...fieldNamesOf(wanted), ...fieldNamesOf(actual)])].filter(counts);
    return names.every((name) => {
      const field = ownField(wanted, name);
      return this.equalParts(field, isMatcher(field) ? (actual as Fields)[name] : ownField(actual, name));
    });
  }

  private equalUnlessRefuted(wanted: object, actual: object): boolean {
    const [assumed, trail] = [(this.assumed ??= new Map<object, object[]>()), (this.trail ??= [])];
    const partners = assumed.get(wanted) ?? [];
    if (partners.includes(actual)) return true;
    partners.push(actual);
    assumed.set(wanted, partners);
    const mark = trail.push(partners) - 1;
    if (this.objectsMatch(wanted, actual)) return true;
    // What was found equal in the meantime may have rested on this pair.
    for (const undone of trail.splice(mark)) undone.pop();
    return false;
  }

  private objectsMatch(wanted: object, actual: object): boolean {
    const areTheSame = originalOf(wanted) === originalOf(actual);
    if (!areTheSame) {
      if (equalsOnlyItself(wanted) || equalsOnlyItself(actual)) return false;
      const verdict =
        classOf(wanted) && hasCustomTesters() ? askCustomTesters(exactlyAsItWas(actual), wanted) : undefined;
      if (verdict !== undefined) return verdict;
      if (kindOf(wanted) !== kindOf(actual) || !classesAgree(wanted, actual)) return false;
    }
    if (Array.isArray(wanted)) return this.itemsMatch(wanted, actual as unknown[], MAX_QUICK_DEPTH);
    const equalParts = (a: unknown, b: unknown): boolean => this.equalParts(a, b);
    const builtIn = compareBuiltIns(wanted, actual, equalParts);
    if (builtIn === 'equal' || builtIn === 'different') return builtIn === 'equal';
    if (areTheSame) return this.fieldsMatch(wanted, actual) && this.privateFieldsAreUnchanged(wanted, actual);
    // Equal collections, such as Immutable's, can differ in how they are stored.
    const asCollections =
      builtIn === undefined && Symbol.iterator in wanted && classOf(wanted) && classOf(actual)
        ? expectUtils().iterableEquality(wanted, exactlyAsItWas(actual), [equalParts])
        : undefined;
    return (
      (asCollections ?? this.fieldsMatch(wanted, actual)) &&
      this.hiddenStateMatches(wanted, actual, Boolean(builtIn ?? asCollections))
    );
  }

  private privateFieldsAreUnchanged(original: object, copy: object): boolean {
    return (
      this.rules.ownCopy !== 'exact' || !hasKeptPrivateFields(copy) || this.privateFieldsMatch(original, copy) !== false
    );
  }

  /** Gives `undefined` where there are none to read. */
  private privateFieldsMatch(wanted: object, actual: object): boolean | undefined {
    const [first, second] = [privateFieldsOf(wanted), privateFieldsOf(actual)];
    if (first.length !== second.length) return false;
    // `#format = () => …` is a method in effect, though each instance has its own.
    const areOneMethod = (a: unknown, b: unknown): boolean =>
      typeof a === 'function' &&
      typeof b === 'function' &&
      sourceOf(a) === sourceOf(b) &&
      !isNative(a) &&
      hidingOf(wanted)!.source.includes(sourceOf(a));
    const matchesAt = (field: unknown, index: number): boolean =>
      areOneMethod(field, second[index]![1]) || this.equalParts(field, second[index]![1]);
    return first.length === 0 ? undefined : first.every(([, field], index) => matchesAt(field, index));
  }

  /** `hasShownContent` says that more than its fields has been compared already. */
  private hiddenStateMatches(wanted: object, actual: object, hasShownContent: boolean): boolean {
    const hiding = hidingOf(wanted) ?? hidingOf(actual);
    if (!hiding) return true;
    const showsNothing = !hasShownContent && Object.keys(wanted).length === 0;
    if (!classOf(wanted)) return !showsNothing;
    if (!classOf(actual)) return privateFieldsOf(wanted).length === 0 && !showsNothing;
    const verdict = this.privateFieldsMatch(wanted, actual);
    if (verdict) return true;
    // The class knows best which of its fields are mere caches. But it can judge only the present.
    const { equals } = wanted as Fields;
    const present = originalOf(actual);
    if (typeof equals === 'function')
      return exactlyAsItWas(actual) === present && Boolean(equals.call(wanted, present));
    if (verdict === false || hasShownContent || kindOf(wanted) !== '[object Object]') return verdict ?? true;
    // Of native state, all that shows is the getters.
    const getters = [...allDescriptorsOf(wanted)].flatMap(([name, { get }]) => (get ? [name] : []));
    if (getters.length === 0) return !showsNothing;
    return getters.every((name) => this.equalParts((wanted as Fields)[name], (actual as Fields)[name]));
  }
}

const ORDINARY: Rules = { ownCopy: 'public', matchersAreValues: false };
const WHATEVER_CHANGED: Rules = { ...ORDINARY, ownCopy: 'always' };

export function deepEquals(wanted: unknown, actual: unknown): boolean {
  return new Comparison(ORDINARY).equal(wanted, actual, 0);
}

function originalIfEqual<Value>(copy: Value, ownCopy: Rules['ownCopy']): Value {
  const original = originalOf(copy);
  return original === copy || new Comparison({ ...ORDINARY, ownCopy, matchersAreValues: true }).equal(original, copy, 0)
    ? original
    : copy;
}

/** The very object if its public fields have not changed since the copy was made, and else the copy. */
export function asItWas(copy: unknown): unknown {
  return originalIfEqual(copy, 'public');
}

/** The very object only if its `#private` fields have not changed either. */
export function exactlyAsItWas<Value>(copy: Value): Value {
  return originalIfEqual(copy, 'exact');
}

function listsMatch(wanted: readonly unknown[], actual: readonly unknown[], rules: Rules): boolean {
  if (pendingCaptures.length > 0) pendingCaptures.length = 0;
  const count = wanted.length > actual.length ? wanted.length : actual.length;
  for (let index = 0; index < count; index++) {
    const one = wanted[index];
    if (one === actual[index]) continue;
    if (one instanceof RestMatcher && !rules.matchersAreValues) return true;
    if (!new Comparison(rules).equal(one, actual[index], 0)) return false;
  }
  return true;
}

/** An argument that is left out counts as `undefined`. Call `commitCaptures` to keep what captors saw. */
export function argumentsMatch(wanted: readonly unknown[], actual: readonly unknown[]): boolean {
  return listsMatch(wanted, actual, ORDINARY);
}

/** Takes an object to match its own copy, however it has changed since. */
export function argumentsMatchButForChanges(wanted: readonly unknown[], copies: readonly unknown[]): boolean {
  return listsMatch(wanted, copies, WHATEVER_CHANGED);
}

export function areSamePattern(first: readonly unknown[], second: readonly unknown[]): boolean {
  return listsMatch(first, second, { ...ORDINARY, matchersAreValues: true });
}

export function commitCaptures(): (() => void)[] | undefined {
  return pendingCaptures.length > 0 ? pendingCaptures.splice(0).map((capture) => capture()) : undefined;
}
