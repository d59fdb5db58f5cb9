import { filledOf } from '../../annotations/definition';
import { lineageOf, ownRecordOf } from '../../annotations/records';
import { getAnnotation } from '../../annotations/reflect';
import { factsOf, moduleOf } from '../../annotations/source-facts';
import type { AnyClass } from '../../annotations/types';
import { RowSource } from '../../api/marks/row-source';
import { Nested } from '../../api/marks/structure';
import { rolesOf, TreeBuilder } from './build-tree';
import type { EngineSettings } from '../host';
import type { LoadedFile, PlannedTree } from './loaded-file';
import { findMisuse, findOversights } from './misuse';
import { findForgottenTests } from '../slips/forgotten-tests';
import { testsIn, type ClassNode, type Misuse, type SuiteNode } from './tree';

export interface Discovery extends PlannedTree {
  /** These classes do not run. */
  readonly misused: { node: ClassNode; faults: Misuse[] }[];
  readonly oversights: Misuse[];
}

function isAbstract(type: object): boolean {
  return factsOf(type)?.abstract ?? false;
}

/** A quick test that keeps the project's ordinary classes out of the tree. */
function usesTestAnnotations(type: object): boolean {
  return lineageOf(type).some((level) => {
    const record = ownRecordOf(level);
    if (!record) return false;
    const members = [...record.members.values(), ...record.staticMembers.values()];
    const isMarked = members.some((m) => rolesOf(m).length > 0 || m.uses.some((use) => use.annotation === RowSource));
    return isMarked || record.problems.length > 0;
  });
}

function exportedValues(exports: unknown): unknown[] {
  return typeof exports === 'function' ? [exports] : Object.values(exports ?? {});
}

/**
 * The classes that a file declares or exports, and those that a function made for it, as a shared contract suite does.
 * A class that a function made and another class extends is a mixin, and runs only through that class.
 */
function candidatesOf(path: string, { classes, exports }: LoadedFile): AnyClass<object>[] {
  const exported = exportedValues(exports).filter(
    (value): value is object => typeof value === 'function' && !filledOf(value),
  );
  const all = [...new Set([...classes, ...exported])];
  const outers = new Set(all.map((type) => getAnnotation(Nested, type as AnyClass)?.outer));
  const testClasses = all.filter(
    (type) => usesTestAnnotations(type) || lineageOf(type).some((base) => outers.has(base)),
  );
  const bases = new Set<object>(all.flatMap((type) => lineageOf(type).slice(1)));
  return testClasses.filter((type): type is AnyClass<object> =>
    factsOf(type)?.local ? !bases.has(type) : moduleOf(type)?.file === path || exported.includes(type),
  );
}

/**
 * Under `experimentalDecorators`, a bare `@Nested` cannot be told from `@Nested(Outer)` while it runs. The decorator
 * that it returns then takes the place of the class, whose tests would be lost without a word.
 */
function findUncalled(classes: readonly object[], builder: TreeBuilder): Discovery['misused'] {
  return classes.flatMap((type) => {
    const name = filledOf(type)?.definition.name;
    if (name === undefined) return [];
    const facts = factsOf(type);
    const standIn = Object.defineProperty(class {}, 'name', { value: facts?.name });
    const node = { ...builder.buildClass(standIn), location: builder.locate(type, facts?.line) };
    const remedy = name === 'Nested' ? 'Name the enclosing class, as in @Nested(StackTest).' : `Write @${name}(...).`;
    const message = `@${name} needs an argument on the class ${node.className}.\n${remedy}`;
    return [{ node, faults: [{ location: node.location, message }] }];
  });
}

export function discover(file: string, whole: LoadedFile, settings: EngineSettings): Discovery {
  const { path } = whole;
  const loaded = { ...whole, classes: whole.classes.filter((type) => !filledOf(type)) };
  const builder = new TreeBuilder(file, settings, loaded.extensions);
  const misused = findUncalled(whole.classes, builder);
  const oversights: Misuse[] = [];
  const outerOf = (type: object): AnyClass | undefined => getAnnotation(Nested, type as AnyClass)?.outer;
  const nested = (loaded.classes as AnyClass<object>[]).filter((type) => outerOf(type) && !isAbstract(type));
  const placed = new Set<object>();

  const build = (type: AnyClass<object>, around: readonly object[], parent?: SuiteNode): ClassNode[] => {
    placed.add(type);
    const node = builder.buildClass(type, parent);
    const lineage = lineageOf(type);
    const inner = nested.filter(
      (other) => lineage.includes(outerOf(other)!) && other !== type && !around.includes(other),
    );
    const faults = findMisuse(node, builder);
    if (faults.length > 0) misused.push({ node, faults });
    oversights.push(...findOversights(node, builder), ...findForgottenTests(node, builder, whole));
    node.children = builder.orderSuites(inner.flatMap((other) => build(other, [...around, type], node)));
    return faults.length === 0 && testsIn(node).length > 0 ? [node] : [];
  };

  const candidates = candidatesOf(path, loaded).filter((type) => !isAbstract(type));
  const outermost = candidates.filter((type) => !outerOf(type));
  const tree: PlannedTree = loaded.declared?.plan(builder, outermost, (type, parent) => build(type, [], parent)) ?? {
    roots: builder.orderSuites(outermost.flatMap((type) => build(type, []))),
  };
  for (const type of candidates.filter((candidate) => !placed.has(candidate) && !isAbstract(outerOf(candidate)!))) {
    const node = builder.buildClass(type);
    const message = `${node.className} is @Nested in ${outerOf(type)!.name}, which does not run in this file.\nDeclare both in one file.`;
    misused.push({ node, faults: [{ location: node.location, message }] });
  }
  const hasAbstractClass = loaded.classes.some((type) => moduleOf(type)?.file === path && isAbstract(type));
  return { ...tree, misused, oversights, mayHaveNoTest: tree.mayHaveNoTest || hasAbstractClass };
}
