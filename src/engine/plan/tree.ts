// The engine runs a plain tree of suites, tests and hooks. Classes build one, and so do `describe` and `it`.
import { resolveVariable, type DeclaredParameter, type SourcedMember } from '../../annotations/source-facts';
import { lineageOf, type MemberRecord } from '../../annotations/records';
import { getDeclaredAnnotations } from '../../annotations/reflect';
import type { AnnotationUse, AnyClass, MemberName } from '../../annotations/types';
import type { Extension } from '../../api/extension';
import type { SourceLocation, TestInfo, UseCaseRef } from '../../events/events';
import type { Outcome } from '../host';

export interface Misuse {
  readonly location: SourceLocation;
  /** What is wrong, and on the next line what to do. */
  readonly message: string;
}

/** A test's or a hook's code. */
export interface CodeNode {
  /** As it is written in the source. */
  readonly name: string;
  readonly location: SourceLocation;
  /** Its own, or else that of its suite. */
  readonly timeout: number;
  /** Whether it passes if it outlasts its timeout without waiting. */
  readonly mayOverrun?: boolean;
  /** What messages call a hook that is no method. */
  readonly label?: string;
  /** These two are present for a method. */
  readonly member?: MemberRecord;
  readonly source?: SourcedMember;
  call(instance: object | undefined, args: readonly unknown[]): unknown;
}

export interface MethodNode extends CodeNode {
  readonly member: MemberRecord;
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

export interface TestNode extends CodeNode {
  /** What extensions know it by. */
  readonly key: MemberName;
  readonly kind: TestKind;
  readonly parent: SuiteNode;
  readonly info: TestInfo;
  /** Those of its class first. */
  readonly extensions: readonly Extension[];
  readonly retries: number;
  /** Whether it, or a class around it, is marked `@Only`. */
  readonly only: boolean;
  /** For a test that is no method: whether it may overlap its neighbours. */
  readonly isConcurrent?: boolean;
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

/** A class, a `describe`, or a file that has one. */
export interface SuiteNode {
  /** Only a class is constructed, and gives the classes in it an outer instance. */
  readonly type?: AnyClass<object>;
  readonly parent?: SuiteNode;
  readonly id: string;
  /** `Outer.Inner` when nested. */
  readonly className: string;
  readonly suites: string[];
  readonly location: SourceLocation;
  readonly tags: string[];
  readonly useCases: UseCaseRef[];
  /** Those of enclosing classes first. */
  readonly extensions: readonly Extension[];
  /** All of a class's that are annotated, inherited ones included. */
  readonly members?: readonly MemberRecord[];
  readonly perClass?: boolean;
  readonly hasRandomOrder?: boolean;
  readonly timeout: number;
  readonly retries: number;
  readonly only: boolean;
  /** In the order in which they run. */
  readonly hooks: Record<HookKind, CodeNode[]>;
  /** Present for a `@ParameterizedClass`. */
  readonly rowSources?: readonly Extension[];
  /** For the copy of such a class that runs one row: the node that holds all copies, and the row. */
  readonly container?: SuiteNode;
  readonly args?: readonly unknown[];
  /** What its tests get without running, where its rows cannot be read or its own row is faulty or skipped. */
  verdict?: Outcome;
  tests: TestNode[];
  children: SuiteNode[];
}

export interface MethodTest extends TestNode {
  readonly member: MemberRecord;
}

export interface ClassNode extends SuiteNode {
  readonly type: AnyClass<object>;
  readonly members: readonly MemberRecord[];
  tests: MethodTest[];
}

export function isClass(node: SuiteNode | undefined): node is ClassNode {
  return node?.type !== undefined;
}

export function noHooks(): SuiteNode['hooks'] {
  return { BeforeAll: [], BeforeEach: [], AfterEach: [], AfterAll: [] };
}

export function usesOf({ member }: CodeNode): readonly AnnotationUse[] {
  return member?.uses ?? [];
}

export function parametersOf({ source }: Pick<CodeNode, 'source'>): DeclaredParameter[] {
  return source?.facts.parameters?.map((parameter) => resolveVariable(source.module, parameter)) ?? [];
}

/** Those of its base classes too. */
export function usesOn({ type }: SuiteNode): AnnotationUse[] {
  return type ? lineageOf(type).flatMap((level) => getDeclaredAnnotations(level)) : [];
}

/** The suite and those around it, outermost first. */
export function enclosing(node: SuiteNode): SuiteNode[] {
  const nodes = [node];
  for (let outer = node.parent; outer; outer = outer.parent) nodes.push(outer);
  return nodes.reverse();
}

export function suitesIn(node: SuiteNode): SuiteNode[] {
  const nodes: SuiteNode[] = [];
  const visit = (inner: SuiteNode): void => {
    nodes.push(inner);
    inner.children.forEach(visit);
  };
  visit(node);
  return nodes;
}

/** Stops at the first, so that asking at each level of a deep tree does not cross all of it each time. */
export function findTestIn(node: SuiteNode, isWanted: (test: TestNode) => boolean = () => true): TestNode | undefined {
  let found = node.tests.find(isWanted);
  for (let at = 0; !found && at < node.children.length; at++) found = findTestIn(node.children[at]!, isWanted);
  return found;
}

export function testsIn(node: SuiteNode): readonly TestNode[] {
  return node.children.length === 0 ? node.tests : suitesIn(node).flatMap(({ tests }) => tests);
}

/** Describes a failure that belongs to a class, or with no class to the file, and not to one test. */
export function problemInfo(file: string, node: SuiteNode | undefined, slug: string, name: string): TestInfo {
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
