// As with Babel, a mock's factory can read a variable that is declared below the imports, if making its value has no
// effect. The value stays on its lines, in a function that the language hoists.
import type { Node, Program, VariableDeclaration, VariableDeclarator } from 'oxc-parser';
import type { Edits } from '../edits';
import { DECLARE_CLASS } from '../facts/class-facts';

const BUILT_IN_VALUES = ['undefined', 'NaN', 'Infinity'];

const wordsIn = (code: string, { start, end }: Node): string[] =>
  code.slice(start, end).match(/[\p{ID_Continue}$]+/gu) ?? [];

/** `known` are the names that have their values before the imports. */
function isPure(root: Node, code: string, known: ReadonlySet<string>): boolean {
  const textOf = ({ start, end }: Node): string => code.slice(start, end);
  const check = (node: Node | null): boolean => {
    switch (node?.type) {
      case undefined:
      case 'Literal':
      case 'ArrowFunctionExpression':
      case 'FunctionExpression':
        return true;
      case 'Identifier':
        return known.has(node.name);
      case 'ParenthesizedExpression':
        return check(node.expression);
      case 'UnaryExpression':
        return check(node.argument);
      case 'BinaryExpression':
      case 'LogicalExpression':
        return check(node.left) && check(node.right);
      case 'TemplateLiteral':
        return node.expressions.every(check);
      case 'TaggedTemplateExpression':
        return textOf(node.tag) === 'String.raw' && check(node.quasi);
      case 'ArrayExpression':
        return node.elements.every(check);
      case 'ObjectExpression':
        return node.properties.every(check);
      case 'ClassExpression':
        return check(node.superClass) && node.body.body.every(check);
      case 'Property':
      case 'MethodDefinition':
        return (!node.computed || check(node.key)) && check(node.value);
      case 'PropertyDefinition':
        return (!node.computed || check(node.key)) && (!node.static || check(node.value));
      case 'StaticBlock':
        // Only the one that the loader has added.
        return textOf(node).includes(DECLARE_CLASS);
      case 'MemberExpression':
        return !node.computed && textOf(node.object) === 'Symbol';
      case 'CallExpression':
        return textOf(node.callee) === 'Symbol.for' && node.arguments.every(check);
      default:
        return false;
    }
  };
  return check(root);
}

/** By their names, in the order in which they are declared. */
function findPureVariables(code: string, program: Program): Map<string, VariableDeclarator> {
  const functions = program.body.flatMap((node) => (node.type === 'FunctionDeclaration' && node.id?.name) || []);
  const known = new Set([...BUILT_IN_VALUES, ...functions]);
  const pure = new Map<string, VariableDeclarator>();
  for (const node of program.body) {
    if (node.type !== 'VariableDeclaration') continue;
    for (const declarator of node.declarations) {
      const { id, init } = declarator;
      if (id.type !== 'Identifier' || !init || !isPure(init, code, known)) continue;
      // Babel leaves such a name where it is, and a factory can have assigned a `var` by then.
      if (node.kind === 'var' && /^mock/i.test(id.name)) continue;
      if (node.kind === 'const') known.add(id.name);
      pure.set(id.name, declarator);
    }
  }
  return pure;
}

/** Makes a statement of each declarator. Returns the declarations of those that move. */
function split(node: VariableDeclaration, moved: ReadonlyMap<VariableDeclarator, string>, edits: Edits): string {
  let [header, from] = ['', node.start];
  for (const declarator of node.declarations) {
    const name = moved.get(declarator);
    if (name === undefined) edits.replace(from, declarator.start, `;${node.kind} `);
    else {
      // As a member, a function gets the variable's name.
      edits.replace(from, declarator.init!.start, `;function __annotValueOf${name}(){return{${name}:`);
      edits.close(declarator.end, `}.${name}}`, node);
      header += `${node.kind} ${name}=__annotValueOf${name}();`;
    }
    from = declarator.end;
  }
  // Where the statement had no semicolon, the next line must not continue it.
  edits.close(node.end, ';', { start: node.start - 1, end: node.end });
  return header;
}

/** Returns the code that declares what `calls` read. */
export function hoistConstants(code: string, program: Program, calls: readonly Node[], edits: Edits): string {
  const pure = findPureVariables(code, program);
  const moved = new Map<VariableDeclarator, string>();
  const words = new Set(calls.flatMap((call) => wordsIn(code, call)));
  for (const word of words) {
    const declarator = pure.get(word);
    if (!declarator) continue;
    moved.set(declarator, word);
    for (const inner of wordsIn(code, declarator.init!)) words.add(inner);
  }
  let header = '';
  for (const node of program.body)
    if (node.type === 'VariableDeclaration' && node.declarations.some((declarator) => moved.has(declarator)))
      header += split(node, moved, edits);
  return header;
}
