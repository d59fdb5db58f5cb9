import { types } from 'node:util';
import { lineageOf, ownRecordOf, type MemberRecord } from '../../annotations/records';
import { firstValuesIn, getAnnotation, valuesIn } from '../../annotations/reflect';
import { factsOf, findMemberFacts, type VariableFacts } from '../../annotations/source-facts';
import { RowSource } from '../../api/marks/row-source';
import { Order, TestMethodOrder } from '../../api/marks/structure';
import { isTestKind, rolesOf, type TreeBuilder } from './build-tree';
import { classRowFaults } from './class-rows';
import { findDuplicates, findOverriddenTests } from '../slips/hidden-members';
import { parametersOf, type ClassNode, type MethodNode, type Misuse, type TestNode } from './tree';

/** What the annotations themselves refused when they were applied. */
function refusedAnnotations(node: ClassNode, builder: TreeBuilder, passedOver: ReadonlySet<unknown>): Misuse[] {
  return lineageOf(node.type).flatMap((level) =>
    (ownRecordOf(level)?.problems ?? [])
      .filter(({ member }) => !passedOver.has(member))
      .map(({ member, message }) => {
        const line = member === undefined ? factsOf(level)?.line : findMemberFacts(level, member)?.facts.line;
        return { location: builder.locate(level, line), message };
      }),
  );
}

function hasRefusedSource({ type }: ClassNode, { name }: MemberRecord): boolean {
  const problems = lineageOf(type).flatMap((level) => ownRecordOf(level)?.problems ?? []);
  return problems.some(({ member, message }) => member === name && /^@\w+Source /.test(message));
}

function requiredNames(parameters: readonly VariableFacts[]): string[] {
  return parameters.filter(({ optional, rest }) => !optional && !rest).map(({ name }) => name || '{ ... }');
}

function constructorFaults({ type, parent, className, location, extensions, rowSources }: ClassNode): Misuse[] {
  if (rowSources || extensions.some((extension) => extension.createInstance)) return [];
  const parameters = lineageOf(type)
    .flatMap((level) => [factsOf(level)?.constructorParameters])
    .find(Boolean);
  const [unfilled] = requiredNames(parameters ?? []).slice(parent ? 1 : 0);
  if (unfilled === undefined) return [];
  const remedy = parent
    ? 'Remove it: a @Nested class gets only the outer instance.'
    : 'Remove it, make a base class abstract, or mark an inner class with @Nested(Outer).';
  const message = `The constructor of ${className} takes the parameter ${unfilled}, which nothing supplies.\n${remedy}`;
  return [{ location, message }];
}

function functionOf({ type }: ClassNode, member: MemberRecord): unknown {
  return member.private ? undefined : Reflect.get(member.static ? type : (type.prototype as object), member.name);
}

/** A member under a symbol is an adapter, which takes care of the parameters of the method that it stands for. */
function requiredParameters({ member, source }: MethodNode): string[] {
  return typeof member.name === 'symbol' ? [] : requiredNames(source?.facts.parameters ?? []);
}

function* methodFaults(node: ClassNode, method: MethodNode, test: TestNode | undefined): Generator<string> {
  const { member, name } = method;
  const roles = rolesOf(member);
  const [role] = roles;
  const subject = `@${role} ${name}()`;
  const sources = valuesIn(member.uses, RowSource);

  if (roles.length > 1 && roles.some(isTestKind)) {
    yield `${name}() is marked both @${roles[0]} and @${roles[1]}.\nKeep one of them.`;
  }
  if (sources.length > 0 && !roles.includes('ParameterizedTest')) {
    const remedy = role === 'Test' ? 'Replace @Test with' : 'Mark it with';
    yield `${name}() has rows but is not a @ParameterizedTest.\n${remedy} @ParameterizedTest.`;
    return;
  }
  for (const { check } of sources) yield* [check?.(node.type, parametersOf(method)) ?? []].flat();
  if (!role) return;

  if (role === 'ParameterizedTest' && !test?.extensions.some(({ rows }) => rows) && !hasRefusedSource(node, member)) {
    yield `${subject} has no rows.\nAdd a source, such as @ValueSource or @CsvSource, or use @Test.`;
  }
  if ((role === 'BeforeAll' || role === 'AfterAll') && !member.static && !node.perClass) {
    yield `${subject} is not static.\nMake it static, or mark ${node.className} with @TestInstance('per-class').`;
  }
  if ((role === 'BeforeEach' || role === 'AfterEach') && member.static) {
    yield `${subject} is static.\nRemove \`static\`, or use @${role.replace('Each', 'All')}.`;
  }
  if (role !== 'TestFactory' && types.isGeneratorFunction(functionOf(node, member))) {
    yield `${subject} is a generator, so its body would never run.\nRemove the *, or use @TestFactory.`;
  }
  const unfilled =
    role === 'ParameterizedTest' ? [] : requiredParameters(method).slice(role === 'RepeatedTest' ? 1 : 0);
  if (unfilled.length > 0) {
    const remedy =
      unfilled[0] === 'done' ? 'Make the method async instead.' : 'Remove it, or use @ParameterizedTest with rows.';
    yield `${subject} takes the parameter ${unfilled[0]}, which nothing supplies.\n${remedy}`;
  }
}

export function findMisuse(node: ClassNode, builder: TreeBuilder): Misuse[] {
  const tests = new Map(node.tests.map((test) => [test.member, test]));
  const ofMethods: Misuse[] = [];
  for (const member of node.members) {
    if (member.kind !== 'method') continue;
    const method = tests.get(member) ?? builder.buildMethod(node, member);
    for (const message of methodFaults(node, method, tests.get(member)))
      ofMethods.push({ location: method.location, message });
  }
  const ofRows = classRowFaults(node).map((message) => ({ location: node.location, message }));
  const ofConstructor = node.tests.length > 0 && ofRows.length === 0 ? constructorFaults(node) : ofRows;
  const duplicates = findDuplicates(node, builder);
  // Two methods of one name also look like one method with each annotation twice.
  const refused = refusedAnnotations(node, builder, new Set(duplicates.map(({ name }) => name)));
  return [...refused, ...duplicates, ...findOverriddenTests(node, builder), ...ofConstructor, ...ofMethods].sort(
    (a, b) => a.location.line - b.location.line,
  );
}

const TEST_LABELS = new Set(['DisplayName', 'Tag', 'Only', 'Retry', 'Disabled']);

/** Uses that are allowed but have no effect, which is seldom what their author meant. */
export function findOversights(node: ClassNode, builder: TreeBuilder): Misuse[] {
  const unmarked = node.members.flatMap((record) => {
    const label = record.uses.find((use) => TEST_LABELS.has(use.name));
    const roles = label ? rolesOf(record) : [];
    if (!label || roles.some(isTestKind)) return [];
    const { name, location } = builder.buildMethod(node, record);
    if (roles.length > 0) return [{ location, message: `@${label.name} has no effect on @${roles[0]} ${name}().` }];
    if (node.tests.some((test) => test.name === name)) return [];
    return [{ location, message: `${name}() has @${label.name} but no @Test, so it does not run.` }];
  });
  const ordered = node.tests.find(({ member }) => firstValuesIn(member.uses, Order));
  if (!ordered || getAnnotation(TestMethodOrder, node.type)) return unmarked;
  const message = `@Order has no effect until ${node.className} is marked @TestMethodOrder('order').`;
  return [...unmarked, { location: ordered.location, message }];
}
