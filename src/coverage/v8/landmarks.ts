import type { Node, Program } from 'oxc-parser';
import { forEachChild, isFunction, nameOf } from '../../loader/compile/syntax';
import { lastIndexAtMost } from '../../system/lines';

export interface SourceFunction {
  /** With its decorators. */
  readonly start: number;
  /** After its decorators, which run whether or not it is called. */
  readonly ownStart: number;
  readonly bodyStart: number;
  readonly end: number;
  readonly name?: string;
}

const LONG_LIST = 16;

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
  /** The pieces of code that a condition, a loop or an error decides on. */
  readonly alternatives: Node[] = [];
  private readonly program: Program;
  private readonly byStart: SourceFunction[];
  /** For each of `byStart`, the last start of a body so far. */
  private readonly headsReach: number[] = [];
  private readonly children = new Map<Node, Node[]>();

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
    this.byStart = this.functions.toSorted((left, right) => left.start - right.start);
    for (const { bodyStart } of this.byStart) this.headsReach.push(Math.max(bodyStart, this.headsReach.at(-1) ?? 0));
  }

  /** The function whose first mapped token is at the offset. Each is given out once, so ask for outer ones first. */
  claimFunctionAt(offset: number): SourceFunction | undefined {
    const { byStart, headsReach } = this;
    const first = lastIndexAtMost(byStart.length, (index) => headsReach[index]!, offset - 1) + 1;
    const last = lastIndexAtMost(byStart.length, (index) => byStart[index]!.start, offset);
    const unclaimed = byStart
      .slice(first, last + 1)
      .filter((found) => offset <= found.bodyStart && !this.claimed.has(found));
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
      else this.childrenAt(node, last).forEach(visit);
    };
    this.childrenAt(this.program, last).forEach(visit);
    return end;
  }

  /** Those that may hold the offset. The items of a long list do not overlap, so one of them can be looked up. */
  private childrenAt(node: Node, offset: number): Node[] {
    const children = this.children.get(node) ?? [];
    if (!this.children.has(node)) {
      forEachChild(node, (child) => children.push(child));
      this.children.set(
        node,
        children.sort((left, right) => left.start - right.start),
      );
    }
    if (children.length < LONG_LIST) return children;
    const at = lastIndexAtMost(children.length, (index) => children[index]!.start, offset);
    return children.slice(Math.max(at, 0), at + 1);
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

  private addAlternative(branch: Node | null | undefined): void {
    if (branch) this.alternatives.push(branch);
    this.add(branch);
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
        this.addAlternative(node);
        return this.addSuccessors(node.consequent);
      case 'IfStatement':
      case 'ConditionalExpression':
        this.addAlternative(node.consequent);
        return this.addAlternative(node.alternate);
      case 'LogicalExpression':
        return this.addAlternative(node.right);
      case 'AssignmentExpression':
        return /^(?:&&|\|\||\?\?)=$/.test(node.operator) ? this.addAlternative(node.right) : undefined;
      case 'MemberExpression':
        return node.optional ? this.addAlternative(node.property) : undefined;
      case 'CallExpression':
        // `f?.()` has no token of its own but its closing parenthesis.
        return node.optional
          ? void this.branches.set(node.arguments[0]?.start ?? node.end - 1, node.callee.end)
          : undefined;
      case 'TryStatement':
        this.addAlternative(node.handler);
        this.add(node.handler?.param, node.handler?.start);
        this.add(node.handler?.body, node.handler?.start);
        return this.add(node.finalizer);
      case 'ForStatement':
      case 'ForInStatement':
      case 'ForOfStatement':
      case 'WhileStatement':
      case 'DoWhileStatement':
        return this.addAlternative(node.body);
    }
  }
}
