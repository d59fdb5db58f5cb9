import type { Node, Program } from 'oxc-parser';
import type { Edits } from '../edits';
import { forEachChild, isFunction, startOf } from '../syntax';

export interface SourceFile {
  readonly path: string;
  readonly source: string;
  readonly program: Program;
}

/** Of insertions around the same text, the lower layer lies further out. */
const [BRACES, STATEMENT, ELSE, EXPRESSION] = [0, 1, 2, 3];

interface Wrap {
  readonly start: number;
  readonly end: number;
  readonly layer: number;
  readonly open: string;
  readonly close: string;
}

const HOLDS_STATEMENTS = /^(?:Program|BlockStatement|StaticBlock|SwitchCase|TSModuleBlock)$/;
const ONLY_ADDS_A_TYPE = /^TS(?:(?:As|Satisfies|NonNull|Instantiation)Expression|TypeAssertion)$/;
/** After `() => {}` or `n++` such a line starts a new statement. After a closing bracket it would not. */
const LINE_THAT_COULD_CONTINUE = /(?:\s|\/\/.*(?!.)|\/\*(?:(?!\*\/)[^])*\*\/)+(?:[([`+*<-]|\/(?![/*]))/y;

/** Such a value takes the name of the variable or the property that it is written for. */
function isAnonymous(node: Node): boolean {
  if (ONLY_ADDS_A_TYPE.test(node.type)) return isAnonymous((node as Node & { expression: Node }).expression);
  return (isFunction(node) || node.type === 'ClassExpression') && !('id' in node && node.id);
}

/**
 * Puts probes into a source without changing what it does. A probe is an expression. Nothing is moved or removed, so
 * lines stay as they are, and any number of sets of probes can share a file.
 */
export class ProbeWriter {
  /** The length of the list of numbers that the module gets as `variable`. */
  slotCount = 0;
  private readonly wraps: Wrap[] = [];
  private readonly parents = new Map<Node, Node>();
  private readonly braced = new Set<Node>();

  constructor(
    program: Program,
    private readonly source: string,
    private readonly variable: string,
  ) {
    const note = (node: Node, parent: Node): void => {
      this.parents.set(node, parent);
      forEachChild(node, note);
    };
    forEachChild(program, note);
  }

  parentOf(node: Node): Node {
    return this.parents.get(node)!;
  }

  isInHeadOfLoop(declaration: Node): boolean {
    const owner = this.parentOf(declaration);
    return owner.type.startsWith('For') && (owner as Node & { body: Node }).body !== declaration;
  }

  /** A new slot, and the probe that adds one to it. */
  newCounter(): { slot: number; probe: string } {
    const slot = this.slotCount++;
    return { slot, probe: `${this.variable}[${slot}]++` };
  }

  beforeStatement(statement: Node, probe: string): void {
    const parent = this.parentOf(statement);
    // A label must stay on its loop.
    if (/^(?:Labeled|Export)/.test(parent.type)) return this.beforeStatement(parent, probe);
    if (!HOLDS_STATEMENTS.test(parent.type)) this.brace(statement);
    this.wrap(statement, STATEMENT, `${probe};`);
  }

  /** At the start of a function, or of a `case`, a block or a single statement that is one side of an `if`. */
  onEntering(node: Node, probe: string): void {
    const startAt = (start: number, open: string): void =>
      void this.wraps.push({ start, end: node.end, layer: BRACES - 1, open, close: '' });
    if (isFunction(node)) {
      const { body } = node as Node & { body: Node };
      if (body.type === 'BlockStatement') this.onEntering(body, probe);
      else this.beforeExpression(body, probe);
    } else if (node.type === 'SwitchCase') {
      startAt(node.consequent[0] ? startOf(node.consequent[0]) : node.end, `${probe};`);
    } else if (node.type === 'BlockStatement') {
      const directive = node.body.findLast((inner) => 'directive' in inner && typeof inner.directive === 'string');
      startAt(directive?.end ?? node.start + 1, `${directive ? ';' : ''}${probe};`);
    } else this.beforeStatement(node, probe);
  }

  /** For an `if` that has no `else`. */
  onElse(choice: Node & { consequent: Node }, probe: string): void {
    if (choice.consequent.type !== 'BlockStatement') this.brace(choice.consequent);
    this.wrap(choice, ELSE, '', `else{${probe}}`);
  }

  /**
   * What a statement or a declarator evaluates first is left untouched. Names, constant enums, `require`, and V8's
   * messages and columns depend on that.
   */
  beforeExpression(value: Node, probe: string): void {
    const parent = this.parentOf(value);
    const whole = this.ledBy(value);
    if (/^(?:Expression|Return|Throw|If|Switch)Statement$/.test(whole.type)) return this.beforeStatement(whole, probe);
    if (whole.type === 'VariableDeclarator' && this.beforeDeclarator(whole, probe)) return;
    if (!isAnonymous(value)) return this.wrap(value, EXPRESSION, `(${probe},`, ')');
    if (parent.type === 'PropertyDefinition') {
      const member = parent.static ? `static{${probe}}` : `#${this.variable}_${this.wraps.length}=${probe};`;
      return this.wrap(parent, STATEMENT, `;${member}`);
    }
    const target =
      parent.type === 'AssignmentPattern' ? parent.left : 'id' in parent && !isFunction(parent) && parent.id;
    if (!target || target.type !== 'Identifier') return this.wrap(value, EXPRESSION, `(${probe},`, ')');
    const { name } = target;
    this.wrap(value, EXPRESSION, `(${probe},{${name === '__proto__' ? `["${name}"]` : name}:`, `}.${name})`);
  }

  writeTo(edits: Edits): void {
    const wraps = this.wraps.sort((a, b) => a.start - b.start || b.end - a.end || a.layer - b.layer);
    for (const wrap of wraps.toReversed()) if (wrap.close) edits.close(wrap.end, wrap.close, wrap);
    for (const end of this.endsThatNeedSemicolon()) edits.insert(end, ';');
    for (const { start, open } of wraps) if (open) edits.insert(start, open);
  }

  private wrap(node: Node, layer: number, open: string, close = ''): void {
    this.wraps.push({ start: startOf(node), end: node.end, layer, open, close });
  }

  private brace(statement: Node): void {
    if (!this.braced.has(statement)) this.wrap(statement, BRACES, '{', '}');
    this.braced.add(statement);
  }

  /** The nearest node around an expression that does more than choose by it. */
  private ledBy(value: Node): Node {
    const parent = this.parentOf(value);
    const first =
      parent.type === 'LogicalExpression' ? parent.left : parent.type === 'ConditionalExpression' && parent.test;
    return first === value ? this.ledBy(parent) : parent;
  }

  /** Returns whether there is such a place. */
  private beforeDeclarator(declarator: Node, probe: string): boolean {
    const declaration = this.parentOf(declarator) as Node & { kind: string; declarations: Node[] };
    if (declaration.declarations[0] === declarator)
      this.beforeStatement(this.isInHeadOfLoop(declaration) ? this.parentOf(declaration) : declaration, probe);
    else if (declaration.kind.endsWith('using')) return false;
    // One more declarator, which declares nothing.
    else this.wrap(declarator, STATEMENT, `{}=${probe},`);
    return true;
  }

  private endsThatNeedSemicolon(): number[] {
    const couldContinue = ({ layer, end }: Wrap): boolean => {
      LINE_THAT_COULD_CONTINUE.lastIndex = end;
      return layer === EXPRESSION && LINE_THAT_COULD_CONTINUE.test(this.source);
    };
    const ends = new Set(this.wraps.filter(couldContinue).map(({ end }) => end));
    if (ends.size === 0) return [];
    const takesSemicolon =
      /^(?:(?:Expression|Return|Throw)Statement|(?:Variable|ExportDefault)Declaration|PropertyDefinition|AccessorProperty|TSExportAssignment)$/;
    return [...this.parents.keys()].flatMap(({ type, end }) =>
      takesSemicolon.test(type) && ends.delete(end) ? end : [],
    );
  }
}
