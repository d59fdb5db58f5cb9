// Vitest runs `vi.mock`, `vi.unmock` and `vi.hoisted` before a module's imports, wherever they stand. As for Jest's,
// each becomes a function declaration, which the language hoists, and which is called first.
import type { CallExpression, Node, Program } from 'oxc-parser';
import type { Edits } from '../edits';
import { parseProgram } from '../parser';
import { forEachChild, nameOf, variablesBoundBy } from '../syntax';
import type { Hoisting } from './hoisted-mocks';

const MAY_HOIST = /\b(?:vi|vitest)\s*\.\s*(?:mock|unmock|doMock|doUnmock|hoisted)\s*\(/;

function callIn(node: Node | null | undefined): { call: CallExpression; word: string; isAwaited: boolean } | undefined {
  if (node?.type === 'ParenthesizedExpression') return callIn(node.expression);
  const call = node?.type === 'AwaitExpression' ? node.argument : node;
  if (call?.type !== 'CallExpression' || call.callee.type !== 'MemberExpression') return undefined;
  const { object, property, computed } = call.callee;
  const isOfVi = object.type === 'Identifier' && (object.name === 'vi' || object.name === 'vitest');
  return isOfVi ? { call, word: nameOf(property, computed) ?? '', isAwaited: call !== node } : undefined;
}

function hoistedCallOf(statement: Node): ReturnType<typeof callIn> {
  if (statement.type === 'VariableDeclaration')
    return statement.declarations.map(({ init }) => callIn(init)).find((found) => found?.word === 'hoisted');
  const found = statement.type === 'ExpressionStatement' ? callIn(statement.expression) : undefined;
  return found && /^(?:mock|unmock|hoisted)$/.test(found.word) ? found : undefined;
}

/**
 * Takes `import` out of `vi.mock(import('x'))`, and moves what is hoisted out of functions to the end of the module.
 * All else keeps its line and column.
 */
function flatten(code: string, program: Program): string {
  let text = code;
  const nested: Node[] = [];
  const blank = (start: number, end: number, opening = ''): void => {
    text =
      text.slice(0, start) + opening + text.slice(start + opening.length, end).replace(/./g, ' ') + text.slice(end);
  };
  const visit = (node: Node, parent?: Node): void => {
    const found = node.type === 'CallExpression' ? callIn(node) : undefined;
    const [first] = found && /mock$/i.test(found.word) ? found.call.arguments : [];
    const imported = first?.type === 'AwaitExpression' ? first.argument : first;
    if (imported?.type === 'ImportExpression') blank(first!.start, imported.start + 'import'.length);
    const isOutside = !nested.some(({ end }) => node.start < end);
    if (parent && parent !== program && !parent.type.startsWith('Export') && isOutside && hoistedCallOf(node))
      nested.push(node);
    forEachChild(node, visit);
  };
  visit(program);
  const moved = nested.map(({ start, end }) => `\n;${text.slice(start, end)}`).join('');
  for (const { start, end } of nested) blank(start, end, ';');
  return text + moved;
}

export class HoistedVi implements Hoisting {
  readonly source = 'vitest';
  readonly format = 'bundler';

  private constructor(
    readonly code: string,
    readonly program: Program,
  ) {}

  static find(code: string, program: Program): HoistedVi | undefined {
    if (!MAY_HOIST.test(code)) return undefined;
    const flat = flatten(code, program);
    return new HoistedVi(
      flat,
      flat === code ? program : parseProgram(flat, { lang: 'js', preserveParens: true }).program,
    );
  }

  get precedeImports(): boolean {
    return this.program.body.some(hoistedCallOf);
  }

  apply(edits: Edits): string {
    const [names, calls]: [string[], string[]] = [[], []];
    for (const statement of this.program.body) {
      const found = hoistedCallOf(statement);
      if (!found) continue;
      const name = `__annotHoisted${calls.length}`;
      const opening = `${found.isAwaited ? 'async ' : ''}function ${name}(){`;
      calls.push(`${found.isAwaited ? 'await ' : ''}${name}();`);
      if (statement.type === 'VariableDeclaration') {
        // Its variables are declared at the top, and only assigned here.
        const { declarations } = statement;
        names.push(...declarations.flatMap(({ id }) => variablesBoundBy(id).map((variable) => variable.name)));
        edits.replace(statement.start, statement.start + statement.kind.length, `${opening}(`);
        edits.close(declarations.at(-1)!.end, ')}', statement);
      } else {
        edits.insert(statement.start, opening);
        edits.close(statement.end, '}', statement);
      }
    }
    return (names.length > 0 ? `let ${names.join()};` : '') + calls.join('');
  }
}
