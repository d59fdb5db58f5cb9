import type { Node, Program } from 'oxc-parser';
import { forEachChild, isFunction, nameOf } from '../loader/compile/syntax';

export interface SourceFunction {
  /** With its decorators. */
  readonly start: number;
  /** After its decorators, which run whether or not it is called. */
  readonly ownStart: number;
  readonly bodyStart: number;
  readonly end: number;
  readonly name?: string;
}

/** The offset after what a sticky pattern matches there, if anything. */
export function skip(text: string, pattern: RegExp, offset: number): number {
  pattern.lastIndex = offset;
  return offset + (pattern.exec(text)?.[0].length ?? 0);
}

/** The child whose code comes first in a node's compiled code, where the node has no word of its own before it. */
function leadingPartOf(node: Node): Node | null | undefined {
  switch (node.type) {
    case 'ExportNamedDeclaration':
    case 'ExportDefaultDeclaration':
      return node.declaration;
    case 'MemberExpression':
      return node.object;
    case 'CallExpression':
      return node.callee;
    case 'ConditionalExpression':
      return node.test;
    case 'SequenceExpression':
      return node.expressions[0];
    case 'AssignmentExpression':
    case 'BinaryExpression':
    case 'LogicalExpression':
      return node.left;
    default:
      return 'expression' in node && typeof node.expression === 'object' ? node.expression : undefined;
  }
}

/** The places in a source file where V8 can start to count: its functions and its branches. */
export class Landmarks {
  /** Outer ones before those that they hold. */
  private readonly functions: SourceFunction[] = [];
  private readonly claimed = new Set<SourceFunction>();
  /** From the offset of a branch's first token to where its range should start. */
  readonly branches = new Map<number, number>();
  /** From the start of the range of a statement after another, to the end of the last one in its block. */
  readonly blockEnds = new Map<number, number>();
  private readonly program: Program;

  constructor(
    program: Program,
    private readonly source: string,
  ) {
    this.program = program;
    const visit = (node: Node, parent: Node, owner: string | undefined): void => {
      this.noteBranches(node);
      if (isFunction(node)) this.noteFunction(node, parent, owner);
      const className = node.type === 'ClassDeclaration' || node.type === 'ClassExpression' ? node.id?.name : owner;
      forEachChild(node, (child) => visit(child, node, className));
    };
    visit(program, program, undefined);
  }

  /** The function whose first mapped token is at the offset. Each is given out once, so ask for outer ones first. */
  claimFunctionAt(offset: number): SourceFunction | undefined {
    const candidates = this.functions.filter(({ start, bodyStart }) => start <= offset && offset <= bodyStart);
    const unclaimed = candidates.filter((candidate) => !this.claimed.has(candidate));
    // An arrow with no parameters may have no token before its body.
    const found = unclaimed.find(({ bodyStart }) => bodyStart === offset) ?? unclaimed.at(-1);
    if (found) this.claimed.add(found);
    return found;
  }

  /** Outer ones first. */
  get unclaimedFunctions(): SourceFunction[] {
    return this.functions.filter((candidate) => !this.claimed.has(candidate));
  }

  /** The end of the largest node that holds `last` and lies between `from` and `limit`. */
  endOf(last: number, from: number, limit: number): number {
    let end = last + 1;
    const visit = (node: Node): void => {
      if (node.start > last || node.end <= last) return;
      if (node.start >= from && node.end <= limit) end = Math.max(end, node.end);
      else forEachChild(node, visit);
    };
    forEachChild(this.program, visit);
    return end;
  }

  private noteFunction(node: Node, parent: Node, className: string | undefined): void {
    const { body, id } = node as Node & { body: Node | null; id: Node | null };
    if (!body) return;
    const isMethod =
      parent.type === 'MethodDefinition' || (parent.type === 'Property' && (parent.method || parent.kind !== 'init'));
    const decorators = (parent.type === 'MethodDefinition' && parent.decorators) || [];
    const isExported = parent.type.startsWith('Export') && node.type === 'FunctionDeclaration';
    const head = isMethod || isExported ? parent : node;
    const key =
      'computed' in parent && 'key' in parent
        ? (nameOf(parent.key, parent.computed) ?? `[${this.source.slice(parent.key.start, parent.key.end)}]`)
        : parent.type === 'VariableDeclarator'
          ? nameOf(parent.id)
          : undefined;
    const accessor = isMethod && /^[gs]et$/.test(parent.kind) ? `${parent.kind} ` : '';
    this.functions.push({
      start: Math.min(head.start, decorators[0]?.start ?? Infinity),
      ownStart: decorators.length > 0 ? skip(this.source, /\s*/y, decorators.at(-1)!.end) : head.start,
      bodyStart: body.start,
      end: node.end,
      name: nameOf(id) ?? (isExported ? 'default' : key === 'constructor' ? className : key && accessor + key),
    });
  }

  private add(branch: Node | null | undefined, from = branch?.start): void {
    if (!branch) return;
    this.branches.set(branch.start, from!);
    // The compiler drops parentheses, type assertions and `export`, and with them their place in the map.
    this.add(leadingPartOf(branch), from);
  }

  /** What follows a statement that may not complete is counted apart, from the line after it. */
  private addSuccessors(statements: readonly Node[]): void {
    statements.forEach((statement, index) => {
      const previous = statements[index - 1];
      if (!previous) return;
      const from = Math.min(statement.start, skip(this.source, /(?:[^\n]*\n)?/y, previous.end));
      this.add(statement, from);
      this.blockEnds.set(from, statements.at(-1)!.end);
    });
  }

  private noteBranches(node: Node): void {
    switch (node.type) {
      case 'Program':
      case 'BlockStatement':
      case 'StaticBlock':
      case 'TSModuleBlock':
        return this.addSuccessors(node.body);
      case 'SwitchCase':
        this.add(node);
        return this.addSuccessors(node.consequent);
      case 'IfStatement':
      case 'ConditionalExpression':
        this.add(node.consequent);
        return this.add(node.alternate);
      case 'LogicalExpression':
        return this.add(node.right);
      case 'AssignmentExpression':
        return /^(?:&&|\|\||\?\?)=$/.test(node.operator) ? this.add(node.right) : undefined;
      case 'MemberExpression':
        return node.optional ? this.add(node.property) : undefined;
      case 'CallExpression':
        // `f?.()` has no token of its own but its closing parenthesis.
        return node.optional
          ? void this.branches.set(node.arguments[0]?.start ?? node.end - 1, node.callee.end)
          : undefined;
      case 'TryStatement':
        this.add(node.handler);
        this.add(node.handler?.param, node.handler?.start);
        this.add(node.handler?.body, node.handler?.start);
        return this.add(node.finalizer);
      case 'ForStatement':
      case 'ForInStatement':
      case 'ForOfStatement':
      case 'WhileStatement':
      case 'DoWhileStatement':
        return this.add(node.body);
    }
  }
}
