// The methods that look like tests without their annotation: they hold a check, and nothing in their file uses them.
import type { Class, MethodDefinition, Node, Program } from 'oxc-parser';
import { declarationIn, fixedText, forEachChild, isFunction, nameOf } from '../syntax';
import { importsOf } from '../types/export-table';

const CHECK = /^(?:(?:expect|assert|verify)(?:[A-Z]\w*)?|should|fail)$/;
const CHECKING_MODULE = /^(?:node:)?assert(?:\/strict)?$/;

/** One that `@Test` could stand on as it is. A method that needs arguments is a helper, in use or not. */
function couldBeTest(member: Node): member is MethodDefinition {
  if (member.type !== 'MethodDefinition' || member.kind !== 'method' || !member.value.body) return false;
  const { decorators, accessibility, override, key, computed, value } = member;
  const isPublic = (accessibility ?? 'public') === 'public' && /^[^#_]/.test(nameOf(key, computed) ?? '');
  const isOptional = (parameter: Node): boolean =>
    /^(?:AssignmentPattern|RestElement)$/.test(parameter.type) ||
    (parameter.type === 'Identifier' && (parameter.optional || /^(?:this|done)$/.test(parameter.name)));
  return isPublic && decorators.length === 0 && !override && !value.generator && value.params.every(isOptional);
}

function holds(node: Node, matches: (node: Node) => boolean): boolean {
  let isFound = matches(node);
  forEachChild(node, (child) => (isFound ||= holds(child, matches)));
  return isFound;
}

function isThis(node: Node): boolean {
  return (
    node.type === 'ThisExpression' ||
    (node.type.startsWith('TS') && 'expression' in node && isThis(node.expression as Node))
  );
}

/** `a.b.c` gives `a`, `b` and `c`. */
function namesIn(callee: Node): string[] {
  if (callee.type === 'Identifier') return [callee.name];
  return callee.type === 'MemberExpression'
    ? [...namesIn(callee.object), nameOf(callee.property, callee.computed) ?? '']
    : [];
}

/** By name: the file's own functions, and the methods of its classes. */
function functionsOf(program: Program, classes: readonly Class[]): Map<string | undefined, Node> {
  const functions = new Map<string | undefined, Node>();
  for (const node of program.body.map(declarationIn)) {
    if (node.type === 'FunctionDeclaration') functions.set(node.id?.name, node);
    if (node.type === 'VariableDeclaration')
      for (const { id, init } of node.declarations) if (init && isFunction(init)) functions.set(nameOf(id), init);
  }
  for (const member of classes.flatMap(({ body }) => body.body))
    if ('key' in member && member.value && isFunction(member.value))
      functions.set(`.${nameOf(member.key)}`, member.value);
  return functions;
}

function findChecks(program: Program, classes: readonly Class[]): (method: Node) => boolean {
  const [imports, functions] = [importsOf(program), functionsOf(program, classes)];
  const holdsCheck = (body: Node, seen: Set<Node>): boolean =>
    seen.size < seen.add(body).size &&
    holds(body, (node) => {
      if (node.type === 'MemberExpression') return nameOf(node.property, node.computed) === 'should';
      if (node.type !== 'CallExpression') return false;
      const { callee } = node;
      const names = namesIn(callee);
      const imported = imports.get(names[0] ?? '');
      if (
        [...names, imported?.name ?? ''].some((name) => CHECK.test(name)) ||
        CHECKING_MODULE.test(imported?.from ?? '')
      )
        return true;
      const isOwn = callee.type === 'MemberExpression' && isThis(callee.object);
      const called = functions.get(isOwn ? `.${names[0]}` : (nameOf(callee) ?? ''));
      return called !== undefined && holdsCheck(called, seen);
    });
  return (method) => holdsCheck(method, new Set());
}

/** Every name by which the file may reach a method, with where it does. */
function usesIn(program: Program): Map<string, number[]> {
  const uses = new Map<string, number[]>();
  const visit = (node: Node, parent: Node, key: string): void => {
    const isNamed = node.type === 'Identifier' && (key === 'property' || (key === 'key' && parent.type === 'Property'));
    const name = isNamed ? node.name : fixedText(node);
    if (name !== undefined && !uses.get(name)?.push(node.start)) uses.set(name, [node.start]);
    forEachChild(node, visit);
  };
  forEachChild(program, visit);
  return uses;
}

function callsByComputedName(node: Node): boolean {
  return node.type === 'MemberExpression' && node.computed && isThis(node.object) && node.property.type !== 'Literal';
}

export function findUncalledChecks(program: Program, source: string, classes: readonly Class[]): Set<Node> {
  const mayHaveTests = ({ superClass, body }: Class): boolean =>
    superClass !== null || body.body.some((member) => 'decorators' in member && member.decorators.length > 0);
  // Most files are not tests at all.
  const owners = /\b(?:expect|assert|verify|should|fail)/.test(source) ? classes.filter(mayHaveTests) : [];
  const candidates = owners.flatMap(({ body }) => body.body.filter(couldBeTest));
  const checks = candidates.length > 0 ? candidates.filter(findChecks(program, classes)) : [];
  if (checks.length === 0 || classes.some((node) => holds(node, callsByComputedName))) return new Set();
  const uses = usesIn(program);
  // A test is often named like the method that it tries.
  const isUsed = ({ key, start, end }: MethodDefinition): boolean =>
    uses.get(nameOf(key)!)?.some((offset) => offset < start || offset >= end) ?? false;
  return new Set(checks.filter((method) => !isUsed(method)));
}
