import type { Class, ClassElement, Node, Program } from 'oxc-parser';
import type { ClassFacts, MemberFacts } from '../../../annotations/source-facts';
import type { Lines } from '../../../system/lines';
import { hasForeignDecorator } from '../decorators';
import type { Edits } from '../edits';
import { findMentions } from '../mentions';
import { forEachChild, isFunction, nameOf, startOf } from '../syntax';
import { findUncalledChecks } from './uncalled-checks';
import { typeOfValue } from './value-types';
import { TypeReader } from './written-types';

/** The parameter of a compiled module's function through which it reports its classes. */
export const DECLARE_CLASS = '__annotClass';

function columnAt(source: string, offset: number): number {
  return offset - source.lastIndexOf('\n', offset - 1);
}

function readMember(node: ClassElement, types: TypeReader, lines: Lines): MemberFacts | undefined {
  if (!('key' in node)) return undefined;
  const name = nameOf(node.key, node.computed);
  if (name === undefined) return undefined;
  const span = [lines.lineAt(startOf(node)) + 1, lines.lineAt(node.end) + 1] as const;
  const line = lines.lineAt(node.key.start) + 1;
  if (!('kind' in node)) {
    const type = types.annotationOf(node) ?? typeOfValue(node.value, types);
    return { name, static: node.static, line, span, kind: 'field', type, optional: node.optional || undefined };
  }
  // A signature without a body is an overload or abstract.
  if (!node.value.body) return undefined;
  const kind = node.kind === 'get' ? 'getter' : node.kind === 'set' ? 'setter' : 'method';
  return { name, static: node.static, line, span, kind, parameters: types.parameters(node.value.params) };
}

function readClass(node: Class, name: string, source: string, lines: Lines): Omit<ClassFacts, 'local' | 'inert'> {
  const typeParameters = node.typeParameters?.params.map((parameter) => parameter.name.name);
  const types = new TypeReader(source, typeParameters);
  const members = node.body.body.flatMap((member) => readMember(member, types, lines) ?? []);
  return {
    name,
    abstract: node.abstract ?? false,
    line: lines.lineAt((node.id ?? node.body).start) + 1,
    span: [lines.lineAt(startOf(node)) + 1, lines.lineAt(node.end) + 1],
    columns: [columnAt(source, startOf(node)), columnAt(source, node.end)],
    methods: types.methods(node.body.body),
    constructorParameters: members.find((member) => member.name === 'constructor')?.parameters,
    members: members.filter((member) => member.name !== 'constructor'),
  };
}

function isDecorated(node: Class): boolean {
  return [node, ...node.body.body].some((part) => 'decorators' in part && part.decorators.length > 0);
}

function isInert(node: Class, program: Program): boolean {
  const runsCode = (member: ClassElement): boolean =>
    'kind' in member ? member.kind === 'constructor' : 'value' in member && !member.static && member.value !== null;
  return !node.superClass && !node.body.body.some(runsCode) && !hasForeignDecorator(program, [node]);
}

function withUncalledChecks(facts: ClassFacts, node: Class, uncalled: ReadonlySet<Node>): ClassFacts {
  const keys = new Set(
    node.body.body.flatMap((one) => ('key' in one && uncalled.has(one) ? `${one.static} ${nameOf(one.key)}` : [])),
  );
  const members = facts.members.map((one) =>
    keys.has(`${one.static} ${one.name}`) ? { ...one, isUncalledCheck: true } : one,
  );
  return { ...facts, members };
}

/** Reads the facts of every class, and adds the calls that tie each class to its facts when it is defined. */
export function readClasses(
  program: Program,
  source: string,
  edits: Edits,
): { facts: ClassFacts[]; nodes: Class[]; decorated: boolean } {
  const facts: ClassFacts[] = [];
  const nodes: Class[] = [];
  const mayHoldClass = findMentions(source, ['class']);
  let decorated = false;
  let functionDepth = 0;

  const visit = (node: Node, parent: Node): void => {
    if (('declare' in node && node.declare) || (node.type === 'BlockStatement' && !mayHoldClass(node))) return;
    if (node.type === 'Decorator') decorated = true;
    if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression') {
      nodes.push(node);
      const boundName = parent.type === 'VariableDeclarator' ? nameOf(parent.id) : undefined;
      const name = node.id?.name ?? boundName ?? '';
      const index =
        facts.push({
          ...readClass(node, name, source, edits.lines),
          local: functionDepth > 0,
          inert: isInert(node, program),
        }) - 1;
      // The guard keeps a function that holds a class working after it has been turned into a string.
      const declare = (value: string): string =>
        `typeof ${DECLARE_CLASS}=="function"&&${DECLARE_CLASS}(${value},${index});`;
      if (node.type === 'ClassDeclaration' && node.id) edits.insert(node.end, `;${declare(node.id.name)}`);
      else if (node.superClass || isDecorated(node) || parent.type === 'ExportDefaultDeclaration' || boundName) {
        edits.insert(node.end - 1, `;static{${declare('this')}}`);
      }
    }
    if (isFunction(node)) functionDepth++;
    forEachChild(node, visit);
    if (isFunction(node)) functionDepth--;
  };
  forEachChild(program, visit);
  const uncalled = findUncalledChecks(program, source, nodes);
  return {
    facts: uncalled.size > 0 ? facts.map((one, index) => withUncalledChecks(one, nodes[index]!, uncalled)) : facts,
    nodes,
    decorated,
  };
}
