import { findMember, membersOf, ownMemberOf, readMember, writeMember, type DeclaredMember } from './declared-members';
import { definitionOf, filledOf } from './definition';
import { inheritedUses, lineageOf, ownRecordOf } from './records';
import type { AnnotatedMember, AnnotationType, AnnotationUse, ClassLike, MemberName } from './types';

function checkClass(type: unknown): void {
  if (typeof type === 'function') return;
  const remedy = typeof type === 'object' && type !== null ? ' For an instance, pass its constructor.' : '';
  throw new TypeError(`Reflection needs a class, but got ${type === null ? 'null' : typeof type}.${remedy}`);
}

/** The values of every use of one annotation in a list. */
export function valuesIn<Values>(uses: readonly AnnotationUse[], annotation: AnnotationType<Values>): Values[] {
  const found: Values[] = [];
  for (const use of uses) if (use.annotation === annotation) found.push(use.values as Values);
  return found;
}

/** The values of one annotation in a list. One that is written out wins over one that is composed. */
export function firstValuesIn<Values>(
  uses: readonly AnnotationUse[],
  annotation: AnnotationType<Values>,
): Values | undefined {
  let composed: AnnotationUse | undefined;
  for (const use of uses) {
    if (use.annotation !== annotation) continue;
    if (!use.composedBy) return use.values as Values;
    composed ??= use;
  }
  return composed?.values as Values | undefined;
}

/** The annotations written on this very class, or on a member that this very class declares. */
export function getDeclaredAnnotations(type: ClassLike, member?: MemberName): AnnotationUse[] {
  checkClass(type);
  return [...((member === undefined ? ownRecordOf(type) : ownMemberOf(type, member))?.uses ?? [])];
}

/** The annotations of a class, with the inherited ones after its own, or those of a member that it has or inherits. */
export function getAnnotations(type: ClassLike, member?: MemberName): AnnotationUse[] {
  checkClass(type);
  if (member !== undefined) return [...(findMember(type, member)?.uses ?? [])];
  const found = getDeclaredAnnotations(type);
  for (const base of lineageOf(type).slice(1)) {
    const nearer = new Set(found.map((use) => use.annotation));
    found.push(...getDeclaredAnnotations(base).filter((use) => inheritedUses.has(use) && !nearer.has(use.annotation)));
  }
  return found;
}

/**
 * The values of an annotation on a class or a member, or `undefined` where it is absent.
 *
 * @example
 * getAnnotation(Column, Member, 'age')?.value;
 */
export function getAnnotation<Values>(
  annotation: AnnotationType<Values>,
  type: ClassLike,
  member?: MemberName,
): Values | undefined {
  return firstValuesIn(getAnnotations(type, member), definitionOf(annotation).annotation) as Values | undefined;
}

/** The values of each use of a repeatable annotation, in the order of the source. */
export function getAnnotationsByType<Values>(
  annotation: AnnotationType<Values>,
  type: ClassLike,
  member?: MemberName,
): Values[] {
  return valuesIn(getAnnotations(type, member), definitionOf(annotation).annotation) as Values[];
}

export function isAnnotationPresent(annotation: AnnotationType, type: ClassLike, member?: MemberName): boolean {
  return getAnnotation(annotation, type, member) !== undefined;
}

function describeMember<Values>({ record, declaringClass }: DeclaredMember, values: Values): AnnotatedMember<Values> {
  const { name, kind, static: isStatic, private: isPrivate } = record;
  const get = (owner: object): unknown => readMember(record, owner);
  const set = (owner: object, value: unknown): void => writeMember(record, owner, value);
  const annotations = [...record.uses];
  return { name, kind, static: isStatic, private: isPrivate, declaringClass, annotations, values, get, set };
}

/**
 * The members that carry an annotation, in declaration order, those of base classes first.
 *
 * @example
 * for (const { name, values } of getAnnotatedMembers(Column, Member)) console.log(name, values);
 */
export function getAnnotatedMembers<Values>(
  annotation: AnnotationType<Values>,
  type: ClassLike,
): AnnotatedMember<Values>[];
/** The members that carry any annotation, in the same order. */
export function getAnnotatedMembers(type: ClassLike): AnnotatedMember<undefined>[];
export function getAnnotatedMembers(...args: [AnnotationType, ClassLike] | [ClassLike]): AnnotatedMember<unknown>[] {
  const alone = args.length === 1 && filledOf(args[0])?.definition.name;
  if (alone) throw new TypeError(`getAnnotatedMembers needs a class too, as in getAnnotatedMembers(${alone}, Member).`);
  const wanted = args.length === 1 ? undefined : definitionOf(args[0]).annotation;
  const type = args.length === 1 ? args[0] : args[1];
  checkClass(type);
  return membersOf(type).flatMap((member) => {
    const values = wanted && firstValuesIn(member.record.uses, wanted);
    const isWanted = wanted ? values !== undefined : member.record.uses.length > 0;
    return isWanted ? [describeMember(member, values)] : [];
  });
}

/** The annotations of each parameter of a method, or of the constructor, up to the last annotated one. */
export function getParameterAnnotations(type: ClassLike, method?: MemberName): AnnotationUse[][] {
  checkClass(type);
  const parameters =
    method === undefined ? ownRecordOf(type)?.constructorParameters : findMember(type, method)?.parameters;
  return Array.from(parameters ?? [], (uses) => [...(uses ?? [])]);
}
