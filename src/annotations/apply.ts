import { filledOf, type Definition, type Filled } from './definition';
import { inheritedUses, openRecord, type ClassRecord, type MemberRecord } from './records';
import { describeSite, type Site } from './site';
import type { AnnotationUse } from './types';

const MAX_COMPOSITION_DEPTH = 100;

function listTargets({ targets }: Definition): string {
  return targets.map((target) => `${target === 'accessor' ? 'an' : 'a'} ${target}`).join(' or ');
}

/** `composers` are the annotations that brought this one with them, the nearest first. */
function expand(filled: Filled, site: Site, composers: readonly Definition[] = []): AnnotationUse[] {
  const { definition, values, problem } = filled;
  const { annotation, name } = definition;
  const composer = composers[0];
  if (problem) throw new TypeError(problem);
  if (!definition.targets.includes(site.kind)) {
    const subject = composer ? `@${composer.name} composes @${name}, which` : `@${name}`;
    throw new TypeError(`${subject} cannot stand on ${describeSite(site)}. Put it on ${listTargets(definition)}.`);
  }
  if (composers.length > MAX_COMPOSITION_DEPTH) {
    throw new TypeError(`@${name} composes itself without end. Take it out of the annotations that it composes.`);
  }
  const use: AnnotationUse = Object.freeze(
    composer ? { annotation, name, values, composedBy: composer.annotation } : { annotation, name, values },
  );
  if (site.kind === 'class' && [definition, ...composers].some(({ inherited }) => inherited)) inheritedUses.add(use);

  const uses = definition.retained ? [use] : [];
  const parts = definition.composes(values);
  if (!Array.isArray(parts)) throw new TypeError(`The composes function of @${name} must return a list.`);
  for (const part of parts) {
    const filledPart = filledOf(part);
    if (!filledPart) throw new TypeError(`@${name} composes something that was not made by defineAnnotation.`);
    uses.push(...expand(filledPart, site, [definition, ...composers]));
  }
  return uses;
}

function openMember(record: ClassRecord, site: Site): MemberRecord {
  const members = site.static ? record.staticMembers : record.members;
  let member = members.get(site.member!);
  if (!member) {
    const kind = site.kind === 'field' || site.kind === 'accessor' ? site.kind : 'method';
    member = { name: site.member!, kind, static: site.static, private: site.private, access: site.access, uses: [] };
    members.set(member.name, member);
  } else if (site.access) {
    // A private getter and its setter each bring half of the access.
    member.access = { ...member.access, ...site.access };
  }
  return member;
}

/** Source-retention annotations leave no use behind, so their repeats are tracked apart. */
const unretained = new WeakMap<ClassRecord, { definition: Definition; site: Site }[]>();

function isRepeat(definition: Definition, site: Site, record: ClassRecord, earlier: readonly AnnotationUse[]): boolean {
  if (definition.retained) return earlier.some((use) => use.annotation === definition.annotation && !use.composedBy);
  const seen = unretained.get(record) ?? [];
  unretained.set(record, [...seen, { definition, site }]);
  const isHere = (other: Site): boolean =>
    other.member === site.member && other.static === site.static && other.parameterIndex === site.parameterIndex;
  return seen.some((other) => other.definition === definition && isHere(other.site));
}

function addUses(filled: Filled, site: Site, record: ClassRecord, evaluatedAt: number | undefined): AnnotationUse[] {
  const added = expand(filled, site);
  // Decorators are applied from the bottom up, so each goes in front to keep the order of the source.
  const joinWith = (earlier: readonly AnnotationUse[] = []): AnnotationUse[] => {
    const { definition } = filled;
    if (!definition.repeatable && isRepeat(definition, site, record, earlier)) {
      throw new TypeError(
        `@${definition.name} stands twice on ${describeSite(site)} but is not repeatable. Remove one.`,
      );
    }
    return earlier.length === 0 ? added : [...added, ...earlier];
  };

  const member = site.member === undefined ? undefined : openMember(record, site);
  if (site.parameterIndex !== undefined) {
    const parameters = member ? (member.parameters ??= []) : record.constructorParameters;
    parameters[site.parameterIndex] = joinWith(parameters[site.parameterIndex]);
  } else if (member) {
    member.uses = joinWith(member.uses);
    if (site.context) member.evaluatedAt ??= evaluatedAt;
  } else {
    record.uses = joinWith(record.uses);
  }
  return added;
}

/** Records an annotation, and those it composes, at a site. Returns the uses that it added. */
export function applyAnnotation(filled: Filled, site: Site, evaluatedAt?: number): readonly AnnotationUse[] {
  const record = openRecord(site.recordKey);
  try {
    return addUses(filled, site, record, evaluatedAt);
  } catch (error) {
    const { message } = error as Error;
    if (!filled.definition.defersProblems) {
      throw filled.problem ? new TypeError(`${message} It stands on ${describeSite(site)}.`) : error;
    }
    record.problems.push({ member: site.member, message });
    return [];
  }
}
