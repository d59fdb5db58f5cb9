// Istanbul's statements, functions and branches. Its oddities are kept, such as that a private method is no function,
// because teams carry their gates over by its figures.
import type { IfStatement, LogicalExpression, Node } from 'oxc-parser';
import { Lines } from '../../../system/lines';
import { forEachChild, isFunction, nameOf, startOf } from '../syntax';
import { ignoredLines, IgnoredText, readHints, type Hint, type Stretch } from './ignore-hints';
import type { ProbeWriter, SourceFile } from './probe-writer';

/** Lines and columns count from 1, and the end is not included. */
type Span = [line: number, column: number, endLine: number, endColumn: number];

type BranchKind = 'if' | 'switch' | 'cond-expr' | 'binary-expr' | 'default-arg';

export interface CoverageSites {
  statements: { span: Span; slot: number }[];
  functions: { name?: string; head: Span; body: Span; slot: number }[];
  /** The missing `else` of an `if` is a path without a span. */
  branches: { kind: BranchKind; span: Span; paths: { span?: Span; slot: number }[] }[];
}

type Branch = CoverageSites['branches'][number];

const IS_STATEMENT =
  /^(?:Expression|Break|Continue|Debugger|Return|Throw|Try|If|For|ForIn|ForOf|While|DoWhile|Switch|With|Labeled)Statement$/;
/** Before anything else but a statement, a function or a method, Istanbul passes over `ignore next`. */
const CAN_BE_IGNORED =
  /^(?:AssignmentPattern|BlockStatement|Export(?:Default|Named)Declaration|ClassDeclaration|PropertyDefinition|VariableDeclarat(?:ion|or)|SwitchCase|(?:Conditional|Logical)Expression)$/;
const GAP = /(?:\s|\/\/.*|\/\*[^]*?\*\/)*/y;

function isMethod(node: Node): boolean {
  return node.type === 'MethodDefinition' || (node.type === 'Property' && (node.method || node.kind !== 'init'));
}

function isCountedMethod(node: Node): boolean {
  return isMethod(node) && (node as Node & { key: Node }).key.type !== 'PrivateIdentifier';
}

class CoverageProbes {
  readonly sites: CoverageSites = { statements: [], functions: [], branches: [] };
  private readonly lines: Lines;
  /** By each offset at which the node after a comment can start. */
  private readonly hints = new Map<number, Hint>();
  private readonly owners = new Map<Hint, Node>();
  private readonly ignoredText?: IgnoredText;
  private readonly skipped = new Set<Node | null>();
  private readonly switches = new Map<Node, Branch>();

  constructor(
    { path, source }: SourceFile,
    private readonly writer: ProbeWriter,
  ) {
    this.lines = new Lines(source);
    const hints = readHints(path, source);
    const afterGap = (offset: number): number => ((GAP.lastIndex = offset), GAP.test(source), GAP.lastIndex);
    for (const hint of hints.filter(({ kind }) => /^(?:next|if|else)$/.test(kind))) {
      let at = afterGap(hint.end);
      for (this.hints.set(at, hint); source[at] === '('; this.hints.set(at, hint)) at = afterGap(at + 1);
    }
    const stretches = hints.length > 0 ? ignoredLines(hints, source) : [];
    if (stretches.length > 0) this.ignoredText = new IgnoredText(path, source, stretches);
  }

  readonly visit = (node: Node, parent: Node): void => {
    if (('declare' in node && node.declare) || this.skipped.has(node)) return;
    const isCode = IS_STATEMENT.test(node.type) && !('directive' in node && typeof node.directive === 'string');
    const isMethodValue = isMethod(parent) && (parent as Node & { value: Node }).value === node;
    const isOwnFunction = isFunction(node) && !isMethodValue;
    if (!isMethodValue && this.hintFor(node) === 'next')
      if (isCode || isOwnFunction || isCountedMethod(node) || CAN_BE_IGNORED.test(node.type)) return;

    if (isCode) this.countStatement(node, (probe) => this.writer.beforeStatement(node, probe));
    if (isOwnFunction) this.countFunction(node, node);
    else if (isCountedMethod(node)) this.countFunction((node as Node & { value: Node }).value, node);
    this.countParts(node, parent);
    forEachChild(node, this.visit);
  };

  private countParts(node: Node, parent: Node): void {
    switch (node.type) {
      case 'VariableDeclarator':
        return this.countValue(node.init);
      case 'PropertyDefinition':
        return this.countValue(node.value);
      case 'ArrowFunctionExpression':
        if (!node.expression) return;
        return this.countStatement(node.body, (probe) => this.writer.onEntering(node, probe));
      case 'IfStatement':
        return this.countIf(node);
      case 'SwitchStatement':
        return void this.switches.set(node, this.newBranch('switch', node));
      case 'SwitchCase':
        return this.countPath(this.switches.get(parent)!, node, (probe) => this.writer.onEntering(node, probe));
      case 'AssignmentPattern':
        this.countOperands(this.newBranch('default-arg', node), [node.right]);
        return this.dropHintOf(node.right);
      case 'ConditionalExpression': {
        const sides = [node.consequent, node.alternate].filter((side) => this.hintFor(side) !== 'next');
        this.countOperands(this.newBranch('cond-expr', node), sides);
        return sides.forEach((side) => this.dropHintOf(side));
      }
      case 'LogicalExpression':
        if (parent.type !== 'LogicalExpression')
          this.countOperands(this.newBranch('binary-expr', node), this.operandsOf(node));
    }
  }

  /** The outermost node that starts after a comment owns it, so ask for outer ones first. */
  private hintFor(node: Node): Hint['kind'] | undefined {
    const hint = this.hints.size > 0 ? this.hints.get(startOf(node)) : undefined;
    if (!hint) return undefined;
    if (!this.owners.has(hint)) this.owners.set(hint, node);
    return this.owners.get(hint) === node ? hint.kind : undefined;
  }

  /** Istanbul loses the comment of an expression that it wraps. */
  private dropHintOf(node: Node): void {
    if (this.hintFor(node)) this.hints.delete(startOf(node));
  }

  private isOnIgnoredLines(node: Node): boolean {
    const { ignoredText } = this;
    return ignoredText !== undefined && (ignoredText.holds(startOf(node)) || ignoredText.holdsAllCodeOf(node));
  }

  private spanOf({ start, end }: Stretch): Span {
    const { lines } = this;
    return [lines.lineAt(start) + 1, lines.columnAt(start) + 1, lines.lineAt(end) + 1, lines.columnAt(end) + 1];
  }

  private newSlot(place: (probe: string) => void): number {
    const { slot, probe } = this.writer.newCounter();
    place(probe);
    return slot;
  }

  private countStatement(node: Node, place: (probe: string) => void): void {
    if (!this.isOnIgnoredLines(node))
      this.sites.statements.push({ span: this.spanOf(node), slot: this.newSlot(place) });
  }

  private countValue(value: Node | null): void {
    if (!value) return;
    const { writer } = this;
    const declaration = writer.parentOf(writer.parentOf(value));
    // Istanbul counts a variable's function or class when the whole declaration starts.
    const isHoisted =
      (isFunction(value) || value.type === 'ClassExpression') &&
      declaration.type === 'VariableDeclaration' &&
      !/^(?:SwitchCase|StaticBlock|TSModuleBlock)$/.test(writer.parentOf(declaration).type) &&
      !writer.isInHeadOfLoop(declaration);
    if (isHoisted) return this.countStatement(value, (probe) => writer.beforeStatement(declaration, probe));
    this.countStatement(value, (probe) => writer.beforeExpression(value, probe));
    this.dropHintOf(value);
  }

  private countFunction(node: Node, whole: Node): void {
    const { id, body } = node as Node & { id: Node | null; body: Node | null };
    if (!body || this.isOnIgnoredLines(whole)) return;
    const start = startOf(whole);
    this.sites.functions.push({
      name: nameOf(id),
      head: this.spanOf(id ?? { start, end: start + 1 }),
      body: this.spanOf(body),
      slot: this.newSlot((probe) => this.writer.onEntering(node, probe)),
    });
  }

  private newBranch(kind: BranchKind, node: Node): Branch {
    const branch: Branch = { kind, span: this.spanOf(node), paths: [] };
    this.sites.branches.push(branch);
    return branch;
  }

  private countPath(branch: Branch, node: Node, place: (probe: string) => void, span = this.spanOf(node)): void {
    if (!this.isOnIgnoredLines(node)) branch.paths.push({ span, slot: this.newSlot(place) });
  }

  private countOperands(branch: Branch, operands: readonly Node[]): void {
    for (const operand of operands)
      this.countPath(branch, operand, (probe) => this.writer.beforeExpression(operand, probe));
  }

  private operandsOf({ left, right }: LogicalExpression): Node[] {
    return [left, right].flatMap((side) =>
      this.hintFor(side) === 'next' ? [] : side.type === 'LogicalExpression' ? this.operandsOf(side) : side,
    );
  }

  private countIf(node: IfStatement): void {
    const { consequent, alternate } = node;
    const [hint, branch] = [this.hintFor(node), this.newBranch('if', node)];
    if (hint === 'if') this.skipped.add(consequent);
    else this.countPath(branch, consequent, (probe) => this.writer.onEntering(consequent, probe), branch.span);
    if (hint === 'else') this.skipped.add(alternate);
    else if (alternate) this.countPath(branch, alternate, (probe) => this.writer.onEntering(alternate, probe));
    else if (!this.isOnIgnoredLines(node))
      branch.paths.push({ slot: this.newSlot((probe) => this.writer.onElse(node, probe)) });
  }
}

export function placeCoverageProbes(file: SourceFile, writer: ProbeWriter): CoverageSites {
  const { sites, visit } = new CoverageProbes(file, writer);
  forEachChild(file.program, visit);
  return { ...sites, branches: sites.branches.filter(({ paths }) => paths.length > 0) };
}
