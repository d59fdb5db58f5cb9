import { resolveVariable, type DeclaredParameter, type SourcedMember } from '../../annotations/source-facts';
import { lineageOf, type MemberRecord } from '../../annotations/records';
import { getDeclaredAnnotations } from '../../annotations/reflect';
import type { AnnotationUse, AnyClass } from '../../annotations/types';
import type { Extension } from '../../api/extension';
import type { SourceLocation, TestInfo, UseCaseRef } from '../../events/events';
import type { Outcome } from '../host';

export interface Misuse {
  readonly location: SourceLocation;
  /** What is wrong, and on the next line what to do. */
  readonly message: string;
}

export interface MethodNode {
  readonly member: MemberRecord;
  /** As it is written in the source. */
  readonly name: string;
  readonly source?: SourcedMember;
  readonly location: SourceLocation;
  /** Its own `@Timeout`, or else that of its class. */
  readonly timeout: number;
  /** What messages call a hook that is no method. */
  readonly label?: string;
}

export type HookKind = 'BeforeAll' | 'BeforeEach' | 'AfterEach' | 'AfterAll';

export type TestKind = 'Test' | 'ParameterizedTest' | 'RepeatedTest' | 'TestFactory';

/** One invocation of a test method. */
export interface Case {
  /** Counted from 1. 0 for a plain test, which has no rows. */
  readonly index: number;
  readonly name: string;
  readonly args: readonly unknown[];
  readonly error?: unknown;
  readonly skip?: string;
}

export interface TestNode extends MethodNode {
  readonly kind: TestKind;
  readonly parent: ClassNode;
  readonly info: TestInfo;
  /** Those of its class first. */
  readonly extensions: readonly Extension[];
  readonly retries: number;
  /** Whether it, or a class around it, is marked `@Only`. */
  readonly only: boolean;
  /** For a test that is no method: whether this line of the test file selects it. */
  readonly isAt?: (line: number) => boolean;
  /** For a test that is no method: its place among those of the file as they are written. */
  readonly position?: number;
  /** What is left to run, once that is known. */
  cases?: Case[];
  /** Sends a result that was settled before the test's turn. */
  report?: () => void;
  /** Not selected itself, but some of its rows or dynamic tests may be. */
  tentative?: boolean;
}

export interface ClassNode {
  readonly type: AnyClass<object>;
  readonly parent?: ClassNode;
  readonly id: string;
  /** `Outer.Inner` when nested. */
  readonly className: string;
  readonly suites: string[];
  readonly location: SourceLocation;
  readonly tags: string[];
  readonly useCases: UseCaseRef[];
  /** Those of enclosing classes first. */
  readonly extensions: readonly Extension[];
  /** All that are annotated, inherited ones included. */
  readonly members: readonly MemberRecord[];
  readonly perClass: boolean;
  /** It stands for a `describe` or a file, so it is not constructed, and a class in it is given no outer instance. */
  readonly isGroup?: boolean;
  readonly hasRandomOrder: boolean;
  readonly timeout: number;
  readonly retries: number;
  readonly only: boolean;
  /** In the order in which they run. */
  readonly hooks: Record<HookKind, MethodNode[]>;
  /** Present for a `@ParameterizedClass`. */
  readonly rowSources?: readonly Extension[];
  /** For the copy of such a class that runs one row: the node that holds all copies, and the row. */
  readonly container?: ClassNode;
  readonly args?: readonly unknown[];
  /** What its tests get without running, where its rows cannot be read or its own row is faulty or skipped. */
  verdict?: Outcome;
  tests: TestNode[];
  children: ClassNode[];
}

export function parametersOf({ source }: MethodNode): DeclaredParameter[] {
  return source?.facts.parameters?.map((parameter) => resolveVariable(source.module, parameter)) ?? [];
}

/** Those of its base classes too. */
export function usesOn({ type }: ClassNode): AnnotationUse[] {
  return lineageOf(type).flatMap((level) => getDeclaredAnnotations(level));
}

/** The class and those around it, outermost first. */
export function enclosing(node: ClassNode): ClassNode[] {
  const nodes = [node];
  for (let outer = node.parent; outer; outer = outer.parent) nodes.push(outer);
  return nodes.reverse();
}

export function classesIn(node: ClassNode): ClassNode[] {
  const nodes: ClassNode[] = [];
  const visit = (inner: ClassNode): void => {
    nodes.push(inner);
    inner.children.forEach(visit);
  };
  visit(node);
  return nodes;
}

/** Stops at the first, so that asking at each level of a deep tree does not cross all of it each time. */
export function findTestIn(node: ClassNode, isWanted: (test: TestNode) => boolean = () => true): TestNode | undefined {
  let found = node.tests.find(isWanted);
  for (let at = 0; !found && at < node.children.length; at++) found = findTestIn(node.children[at]!, isWanted);
  return found;
}

export function testsIn(node: ClassNode): readonly TestNode[] {
  return node.children.length === 0 ? node.tests : classesIn(node).flatMap(({ tests }) => tests);
}

/** Describes a failure that belongs to a class, or with no class to the file, and not to one test. */
export function problemInfo(file: string, node: ClassNode | undefined, slug: string, name: string): TestInfo {
  return {
    id: `${node?.id ?? `${file}::`}@${slug}`,
    kind: 'problem',
    file,
    className: node?.className ?? '',
    method: '',
    suites: node?.suites ?? [],
    name,
    location: node?.location ?? { file, line: 1 },
    tags: node?.tags ?? [],
    useCases: node?.useCases ?? [],
  };
}
