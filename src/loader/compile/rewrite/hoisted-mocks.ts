// Jest's compilers move `jest.mock(...)` above the imports. Lines must stay where they are here, so each such statement
// becomes a function declaration, which the language hoists, and that is called first in its block.
import type { Node, Program } from 'oxc-parser';
import type { ModuleFormat } from '../../resolve/compile-settings';
import type { Edits } from '../edits';
import { forEachChild, nameOf } from '../syntax';
import { hoistConstants } from './hoisted-constants';

const JEST_GLOBALS = '@jest/globals';

const HOISTED = ['mock', 'unmock', 'deepUnmock', 'enableAutomock', 'disableAutomock'];
const MAY_HOIST = new RegExp(`\\.\\s*(?:${HOISTED.join('|')})\\(`);

/** What the module calls the `jest` object. */
function namesOfJest(program: Program): Set<string> {
  const names = new Set(['jest']);
  for (const node of program.body) {
    if (node.type !== 'ImportDeclaration' || node.source.value !== JEST_GLOBALS) continue;
    for (const specifier of node.specifiers) {
      if (specifier.type !== 'ImportSpecifier') names.add(`${specifier.local.name}.jest`);
      else if (nameOf(specifier.imported) === 'jest') names.add(specifier.local.name);
    }
  }
  return names;
}

/** The calls of one module that have to run before the code above them. */
export interface Hoisting {
  /** The module as it is to be linked. */
  readonly code: string;
  readonly program: Program;
  /** The import that gives the calls their object, and so comes before them. */
  readonly source: string;
  /** Then the module's imports have to wait, which those of a standard module cannot. It gets this `format`. */
  readonly precedeImports: boolean;
  readonly format: ModuleFormat;
  /** Call this before the body is rewritten. Returns the code that must run before the other imports. */
  apply(edits: Edits): string;
}

export class HoistedMocks implements Hoisting {
  readonly source = JEST_GLOBALS;
  readonly format = 'commonjs';
  private readonly blocks = new Map<Node, Node[]>();
  private readonly jestNames: ReadonlySet<string>;

  private constructor(
    readonly code: string,
    readonly program: Program,
  ) {
    this.jestNames = namesOfJest(program);
    this.visit(program);
  }

  static find(code: string, program: Program): HoistedMocks | undefined {
    return code.includes('jest') && MAY_HOIST.test(code) ? new HoistedMocks(code, program) : undefined;
  }

  get precedeImports(): boolean {
    return this.blocks.has(this.program);
  }

  apply(edits: Edits): string {
    let [header, count] = ['', 0];
    for (const [block, statements] of this.blocks) {
      let calls = '';
      for (const statement of statements) {
        const name = `__annotHoisted${count++}`;
        edits.insert(statement.start, `function ${name}(){`);
        edits.close(statement.end, '}', statement);
        calls += `${name}();`;
      }
      if (block === this.program) header = hoistConstants(this.code, this.program, statements, edits) + calls;
      else edits.close(block.start + 1, calls, block);
    }
    return header;
  }

  private readonly visit = (node: Node, parent?: Node): void => {
    const isInBlock = parent?.type === 'Program' || parent?.type === 'BlockStatement';
    if (isInBlock && node.type === 'ExpressionStatement' && this.isHoisted(node.expression))
      this.blocks.set(parent, [...(this.blocks.get(parent) ?? []), node]);
    forEachChild(node, this.visit);
  };

  private isHoisted(node: Node): boolean {
    if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return false;
    const { object, property, computed } = node.callee;
    const [name] = node.arguments;
    // A variable would have no value yet.
    const isComputed = name?.type === 'Identifier' || (name?.type === 'TemplateLiteral' && name.expressions.length > 0);
    if (isComputed || !HOISTED.includes(nameOf(property, computed) ?? '')) return false;
    return this.jestNames.has(this.code.slice(object.start, object.end)) || this.isHoisted(object);
  }
}
