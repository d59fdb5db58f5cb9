import { lineageOf, ownRecordOf, recordKeyOf, type MemberRecord } from './records';
import { factsOf } from './source-facts';
import type { AnyClass, MemberName } from './types';

export interface DeclaredMember {
  readonly record: MemberRecord;
  readonly declaringClass: AnyClass;
}

/**
 * Standard decorators are applied to methods and to fields in separate passes, each in the order of the source.
 * A bare one leaves no trace of when it was evaluated, so its member stays beside its neighbour in the same pass.
 */
function mergePasses(members: readonly MemberRecord[]): MemberRecord[] {
  const passOf = (member: MemberRecord): number => (member.static ? 2 : 0) + (member.kind === 'field' ? 0 : 1);
  const placed = [0, 1, 2, 3].flatMap((pass) => {
    const inPass = members.filter((member) => passOf(member) === pass);
    let position = inPass.find((member) => member.evaluatedAt)?.evaluatedAt ?? (pass === 0 ? 0 : Number.MAX_VALUE);
    return inPass.map((member) => ({ member, position: (position = Math.max(position, member.evaluatedAt ?? 0)) }));
  });
  return placed.sort((a, b) => a.position - b.position).map(({ member }) => member);
}

/** Decorators are applied kind by kind, so the order of the source has to be recovered. */
function ownMembersInOrder(type: AnyClass): MemberRecord[] {
  const record = ownRecordOf(type);
  if (!record) return [];
  const members = [...record.members.values(), ...record.staticMembers.values()];
  if (members.every((member) => member.kind === members[0]!.kind && member.static === members[0]!.static)) {
    return members;
  }
  const guessed = recordKeyOf(type) === type ? members : mergePasses(members);
  const declared = factsOf(type)?.members;
  if (!declared) return guessed;

  // The facts cannot name a computed member, so that stays after the one before it.
  let position = -1;
  const placed = guessed.map((member) => {
    const index = declared.findIndex((fact) => fact.name === member.name && fact.static === member.static);
    return { member, position: (position = index < 0 ? position : index) };
  });
  return placed.sort((a, b) => a.position - b.position).map(({ member }) => member);
}

function redeclares(type: AnyClass, member: MemberRecord): boolean {
  if (member.private) return false;
  const record = ownRecordOf(type);
  if ((member.static ? record?.staticMembers : record?.members)?.has(member.name)) return true;
  // Assigning to a static field through a subclass gives it an own property, which is no declaration.
  return member.kind !== 'field' && Object.hasOwn(member.static ? type : (type.prototype as object), member.name);
}

/** The annotated members of a class, those of its base classes first. An override hides what it overrides. */
export function membersOf(type: object): DeclaredMember[] {
  const lineage = lineageOf(type);
  const levels = lineage.map((declaringClass, depth) => {
    const subclasses = lineage.slice(0, depth);
    return ownMembersInOrder(declaringClass)
      .filter((record) => !subclasses.some((subclass) => redeclares(subclass, record)))
      .map((record) => ({ record, declaringClass }));
  });
  return levels.length === 1 ? levels[0]! : levels.reverse().flat();
}

export function ownMemberOf(type: object, name: MemberName): MemberRecord | undefined {
  const record = ownRecordOf(type);
  return record?.members.get(name) ?? record?.staticMembers.get(name);
}

/** Where an instance member and a static one share a name, the instance member is meant. */
export function findMember(type: object, name: MemberName): MemberRecord | undefined {
  const lineage = lineageOf(type);
  for (const [depth, declaringClass] of lineage.entries()) {
    const member = ownMemberOf(declaringClass, name);
    if (member) return lineage.slice(0, depth).some((subclass) => redeclares(subclass, member)) ? undefined : member;
  }
  return undefined;
}

export function readMember(member: MemberRecord, owner: object): unknown {
  return member.access?.get ? member.access.get(owner) : Reflect.get(owner, member.name);
}

export function writeMember(member: MemberRecord, owner: object, value: unknown): void {
  if (member.access?.set) member.access.set(owner, value);
  else (owner as Record<MemberName, unknown>)[member.name] = value;
}
