// JavaScript lets a later member of the same name take the place of a test without a word.
import { lineageOf, ownRecordOf, type MemberRecord } from '../../annotations/records';
import { factsOf, sourceNameOf, type MemberFacts } from '../../annotations/source-facts';
import { isTestKind, rolesOf, type TreeBuilder } from '../plan/build-tree';
import { isClass, type ClassNode, type Misuse, type TestNode } from '../plan/tree';

const keyOf = ({ name, static: isStatic }: Pick<MemberRecord, 'name' | 'static'>): string =>
  `${isStatic ? 'static' : 'own'} ${sourceNameOf(name)}`;

function markedMembersOf(type: object): MemberRecord[] {
  const record = ownRecordOf(type);
  return record
    ? [...record.members.values(), ...record.staticMembers.values()].filter((m) => rolesOf(m).length > 0)
    : [];
}

/** The members that a class declares twice, of which one is a test or a hook. */
export function findDuplicates({ type }: ClassNode, builder: TreeBuilder): (Misuse & { name: string })[] {
  return lineageOf(type).flatMap((level) => {
    const members = factsOf(level)?.members ?? [];
    if (new Set(members.map(({ name }) => name)).size === members.length) return [];
    const earlier = new Map<string, MemberFacts>();
    return members.flatMap((later) => {
      const first = earlier.get(keyOf(later));
      earlier.set(keyOf(later), later);
      const marked = first && markedMembersOf(level).find((member) => keyOf(member) === keyOf(later));
      if (!marked) return [];
      const { name } = later;
      const hider = [first, later].find(({ kind }) => kind === 'field') ?? later;
      const hidden = hider === later ? first : later;
      const message =
        `${name} is declared twice, and the ${hider.kind} on line ${hider.line} hides the ${hidden.kind} on line ${hidden.line}.\n` +
        `Rename one of them, so that @${rolesOf(marked)[0]} ${name}() runs.`;
      return { name, location: builder.locate(level, hider.line), message };
    });
  });
}

/** The tests of base classes that are overridden by something that is no test. */
export function findOverriddenTests(node: ClassNode, builder: TreeBuilder): Misuse[] {
  const bases = lineageOf(node.type).slice(1);
  if (bases.length === 0) return [];
  const isMeant = (member: MemberRecord): boolean =>
    rolesOf(member).some(isTestKind) || member.uses.some(({ name }) => name === 'Disabled');
  const settled = new Set(node.members.filter(isMeant).map(keyOf));
  return bases.flatMap((base) =>
    markedMembersOf(base).flatMap((member) => {
      const role = rolesOf(member).find(isTestKind);
      if (!role || settled.has(keyOf(member))) return [];
      settled.add(keyOf(member));
      const { name, location } = builder.buildMethod(node, member);
      const message =
        `${name}() overrides @${role} ${name}() of ${factsOf(base)?.name || base.name} but is no test, so neither runs.\n` +
        `Mark it with @${role}, and also with @Disabled to skip it, or rename it.`;
      return { location, message };
    }),
  );
}

/** Code that binds or wraps a method reads it. Code that only assigns to its name replaces it. */
function isOnlyAssigned(name: string, type: object): boolean {
  if (!/^\w+$/.test(name)) return false;
  const code = lineageOf(type)
    .map((level) => Function.prototype.toString.call(level))
    .join('\n');
  const isRead = new RegExp(`\\.${name}\\b(?!\\s*(?:=[^=]|\\())|(?:super|prototype)\\.${name}\\b`).test(code);
  return !isRead && new RegExp(`this\\.${name}\\s*=[^=]`).test(code);
}

/**
 * A field hides a method only once it is set, which `declare` and some compiler options prevent. A function that a
 * decorator or a helper puts on the instance is taken for the test itself, bound or wrapped.
 */
export function refuseHidingField({ member, name, parent: node }: TestNode, instance: object): void {
  if (!member || !isClass(node)) return;
  const owner = member.static ? node.type : instance;
  if (!Object.hasOwn(owner, member.name)) return;
  const isField = (facts: MemberFacts): boolean => facts.kind === 'field' && keyOf(facts) === keyOf(member);
  const declaring = member.static
    ? undefined
    : lineageOf(node.type)
        .map(factsOf)
        .find((facts) => facts?.members.some(isField));
  const isFunction = typeof Reflect.get(owner, member.name) === 'function';
  if (!declaring && isFunction && !isOnlyAssigned(name, node.type)) return;
  const hider = declaring
    ? `The field ${name} of ${declaring.name}, on line ${declaring.members.find(isField)!.line},`
    : `A value that was assigned to this.${name}`;
  throw new TypeError(`${hider} hides the test ${name}(), which therefore cannot run. Rename one of them.`);
}
