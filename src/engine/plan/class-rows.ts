// A `@ParameterizedClass` becomes a container that runs its static hooks once, around a copy of the class for each row.
import { lineageOf } from '../../annotations/records';
import { getAnnotation, valuesIn } from '../../annotations/reflect';
import { factsOf, moduleOf, type MemberFacts } from '../../annotations/source-facts';
import { RowSource } from '../../api/marks/row-source';
import { ParameterizedClass } from '../../api/marks/tests';
import {
  isClass,
  parametersOf,
  testsIn,
  usesOn,
  type Case,
  type ClassNode,
  type CodeNode,
  type MethodNode,
  type SuiteNode,
  type TestNode,
} from './tree';

/** The constructor as a method, without the parameter that takes the outer instance. */
function constructorOf(node: ClassNode): Omit<MethodNode, 'call'> {
  const { type, parent, location, timeout } = node;
  const level = lineageOf(type).find((one) => factsOf(one)?.constructorParameters) ?? type;
  const parameters = (factsOf(level)?.constructorParameters ?? []).slice(isClass(parent) ? 1 : 0);
  const module = moduleOf(level);
  const member = { name: 'constructor', uses: usesOn(node) } as unknown as MethodNode['member'];
  const source = module && { module, facts: { parameters } as unknown as MemberFacts };
  return { member, name: `new ${type.name}`, source, location, timeout };
}

/** Lets a class's sources be read by the code that reads those of a method. */
export function asRowTaker(node: ClassNode): TestNode {
  const sample = testsIn(node)[0]!;
  const info = { ...sample.info, name: node.suites.at(-1)!, tags: node.tags };
  return { ...sample, ...constructorOf(node), key: 'constructor', parent: node, info };
}

export function classRowFaults(node: ClassNode): string[] {
  const sources = valuesIn(usesOn(node), RowSource);
  if (!node.rowSources) {
    if (sources.length === 0) return [];
    return [
      `${node.className} has rows but is not a @ParameterizedClass.\nMark it so, or move the source to a method.`,
    ];
  }
  if (node.rowSources.length === 0)
    return [`@ParameterizedClass ${node.className} has no rows.\nAdd a source, such as @ValueSource or @CsvSource.`];
  return sources.flatMap(({ check }) => check?.(node.type, parametersOf(constructorOf(node))) ?? []);
}

export function patternOfClass({ type }: ClassNode): string | undefined {
  return getAnnotation(ParameterizedClass, type)?.pattern;
}

function copyForRow(node: ClassNode, { index, name }: Case): SuiteNode {
  const marked = (text: string, start: string): string => `${start}[${index}]${text.slice(start.length)}`;
  const copy = (original: SuiteNode, parent: SuiteNode | undefined): SuiteNode => {
    const className = marked(original.className, node.className);
    const suites = original.suites.toSpliced(node.suites.length, 0, name);
    const made: SuiteNode = { ...original, parent, id: marked(original.id, node.id), className, suites };
    made.tests = original.tests.map((test) => {
      return { ...test, parent: made, info: { ...test.info, id: marked(test.info.id, node.id), className, suites } };
    });
    made.children = original.children.map((child) => copy(child, made));
    return made;
  };
  return Object.assign(copy(node, node.parent), { rowSources: undefined });
}

function withClassHooks({ hooks }: ClassNode, areStatic: boolean): ClassNode['hooks'] {
  const kept = (all: CodeNode[]): CodeNode[] => all.filter(({ member }) => member!.static === areStatic);
  return { ...hooks, BeforeAll: kept(hooks.BeforeAll), AfterAll: kept(hooks.AfterAll) };
}

/** The copies keep the class's own `parent`, since the container has no instance and no hooks around each test. */
export function containerOfRows(node: ClassNode, rows: readonly Case[]): ClassNode {
  const container: ClassNode = { ...node, hooks: withClassHooks(node, true), perClass: false, tests: [] };
  const hooks = withClassHooks(node, false);
  container.children = rows.map((row) => Object.assign(copyForRow(node, row), { hooks, container, args: row.args }));
  return container;
}
