import type { Node, VariableDeclarator } from 'oxc-parser';
import type { Edits } from '../edits';
import { findMentions } from '../mentions';
import { LINKS } from '../output';
import { fixedText, forEachChild, isFunction, nameOf, variablesBoundBy, type Identifier } from '../syntax';
import { revealImport } from './hidden-imports';
import { simplifyNameCall } from './kept-names';
import type { LenientExports } from './lenient-exports';
import type { ImportLinker } from './link-imports';
import type { ParameterNames } from './parameter-names';
import { isReference, Scopes } from './scopes';

/** Functions of `jest` and `vi` that load a module. */
const NAMES_A_MODULE = /^(?:requireActual|requireMock|createMockFromModule|importActual|importMock)$/;

function loadsModule(callee: Node): boolean {
  if (callee.type !== 'MemberExpression') return false;
  const name = nameOf(callee.property) ?? '';
  return NAMES_A_MODULE.test(name) || (name === 'require' && nameOf(callee.object) === 'module');
}

/** Beside the names of imports and exports, nothing is rewritten or noted without one of these words. */
const KEYWORDS = ['import', 'await', 'require', 'createMockFromModule'];

export interface BodyContext {
  readonly code: string;
  readonly edits: Edits;
  readonly imports: ImportLinker;
  /** The variables that the module exports. */
  readonly exported: ReadonlySet<string>;
  readonly lenient?: LenientExports;
  /** What it takes to undo esbuild's renaming, where the code is esbuild's. */
  readonly nameHelper?: string;
  readonly parameterNames?: ParameterNames;
}

/** Rewrites the uses of imports and exports in a module's body, and notes what the header needs to know about it. */
export class BodyRewriter {
  /** The exported variables that can change after the module has run. */
  readonly assignedLater = new Set<string>();
  /** The imported names that are read with `typeof x !== "undefined"`, as decorator metadata does with a type. */
  readonly guarded = new Set<string>();
  readonly specifiers: string[] = [];
  hasComputedSpecifier = false;
  awaitsAtTopLevel = false;
  private readonly ancestors: Node[] = [];
  private readonly scopes: Scopes;
  private readonly declarations = new Set<Node>();
  private readonly assignmentTargets = new Set<Node>();
  private readonly mayMatter: (node: Node) => boolean;
  private functionDepth = 0;
  private expressionStatementStart = -1;

  constructor(private readonly context: BodyContext) {
    const { code, imports, exported, parameterNames } = context;
    this.scopes = new Scopes(code);
    // esbuild may have renamed anything.
    this.mayMatter = parameterNames
      ? () => true
      : findMentions(code, [...KEYWORDS, ...imports.bindings.keys(), ...exported]);
  }

  rewrite(part: Node, program: Node): void {
    this.ancestors.splice(0, Infinity, program);
    this.visit(part, program, 'body');
  }

  private readonly visit = (node: Node, parent: Node, key: string): void => {
    if (node.type === 'Identifier') return this.visitVariable(node, parent, key);
    if (node.type === 'Literal' || !this.mayMatter(node)) return;

    const defersItsCode = isFunction(node) || (parent.type === 'PropertyDefinition' && key === 'value');
    if (defersItsCode) this.functionDepth++;
    if (this.enter(node, parent, key)) {
      if ('params' in node) this.context.parameterNames?.restoreIn(node);
      this.ancestors.push(node);
      forEachChild(node, this.visit);
      this.ancestors.pop();
    }
    if (defersItsCode) this.functionDepth--;
  };

  private visitVariable(node: Identifier, parent: Node, key: string): void {
    const { imports, lenient } = this.context;
    const binding = imports.bindings.get(node.name);
    let expression = binding?.expression ?? lenient?.substitute(node.name);
    if (!expression || !isReference(parent, key) || this.declarations.has(node) || this.isShadowed(node.name)) return;

    if (binding?.imported && parent.type === 'UnaryExpression' && parent.operator === 'typeof') {
      if (this.context.code.startsWith(' !== "undefined" && ', node.end)) this.guarded.add(binding.imported);
    }
    const isTakenApart = parent.type === 'VariableDeclarator' && parent.id.type === 'ObjectPattern';
    if (binding?.imported === '*' && isTakenApart) expression = `${binding.link!.variable}.namespace`;
    if (binding && this.assignmentTargets.has(node) && (!lenient || !binding.link)) expression = `${LINKS}.constant`;
    this.replaceReference(node, expression, parent, key);
  }

  /** Returns whether the node's children still need a visit. */
  private enter(node: Node, parent: Node, key: string): boolean {
    const { code, edits, imports, nameHelper } = this.context;
    switch (node.type) {
      case 'ExpressionStatement':
        this.expressionStatementStart = node.start;
        return true;
      case 'MemberExpression': {
        if (!imports.starIsRaw || node.object.type !== 'Identifier') return true;
        const { link, imported } = imports.bindings.get(node.object.name) ?? {};
        const isAssigned = key === 'left' && parent.type === 'AssignmentExpression';
        if (imported !== '*' || nameOf(node.property, node.computed) !== 'default') return true;
        if (isAssigned || this.isShadowed(node.object.name)) return true;
        this.replaceReference(node, imports.read(link!, 'default'), parent, key);
        return false;
      }
      case 'NewExpression':
        revealImport(node, code, edits);
        return true;
      case 'CallExpression': {
        if (loadsModule(node.callee)) this.noteSpecifier(node.arguments[0]);
        if (node.callee.type !== 'Identifier') return true;
        revealImport(node, code, edits);
        if (/^require\d*$/.test(node.callee.name)) this.noteSpecifier(node.arguments[0]);
        if (node.callee.name !== nameHelper) return true;
        const rest = simplifyNameCall(node, this.ancestors, edits);
        this.ancestors.push(node);
        if (rest) this.visit(rest, node, 'arguments');
        this.ancestors.pop();
        return false;
      }
      case 'ImportExpression':
        this.noteSpecifier(node.source);
        edits.replace(node.start, node.start + 'import'.length, `${LINKS}.import`);
        return true;
      case 'MetaProperty':
        if (node.meta.name === 'import') edits.replace(node.start, node.end, `${LINKS}.meta`);
        return false;
      case 'VariableDeclarator':
        this.noteDeclarator(node, parent);
        return true;
      case 'VariableDeclaration':
        if (node.kind === 'await using') this.noteAwait();
        return true;
      case 'AwaitExpression':
        this.noteAwait();
        return true;
      case 'UpdateExpression':
        this.noteAssignment(node, node.argument);
        return true;
      case 'ForOfStatement':
      case 'ForInStatement':
      case 'AssignmentExpression':
        if (node.type === 'ForOfStatement' && node.await) this.noteAwait();
        this.noteAssignment(node, node.left);
        return true;
      default:
        return true;
    }
  }

  private isShadowed(name: string): boolean {
    return this.scopes.declare(name, this.ancestors);
  }

  private replaceReference(node: Node, expression: string, parent: Node, key: string): void {
    const holder = parent.type === 'AssignmentPattern' && key === 'left' ? this.ancestors.at(-2)! : parent;
    const isShorthand = holder.type === 'Property' && holder.shorthand;
    // The comma keeps the exports object from becoming `this`. A bracket could continue the line before it.
    const called = `${node.start === this.expressionStatementStart ? '0,' : ''}(0,${expression})`;
    const isCalled =
      (key === 'callee' && parent.type === 'CallExpression') ||
      key === 'tag' ||
      (parent.type === 'ParenthesizedExpression' && !this.assignmentTargets.has(node));
    const text = isCalled ? called : isShorthand ? `${nameOf(node)}:${expression}` : expression;
    this.context.edits.replace(node.start, node.end, text);
  }

  private noteSpecifier(argument: Node | undefined): void {
    const specifier = fixedText(argument);
    if (specifier === undefined) this.hasComputedSpecifier = true;
    else this.specifiers.push(specifier);
  }

  private noteAwait(): void {
    this.awaitsAtTopLevel ||= this.functionDepth === 0;
  }

  private exportedAmong(variables: Identifier[]): string[] {
    return variables
      .map(({ name }) => name)
      .filter((name) => this.context.exported.has(name) && !this.isShadowed(name));
  }

  private noteDeclarator(node: VariableDeclarator, declaration: Node): void {
    if (!this.context.lenient || this.functionDepth > 0) return;
    const variables = variablesBoundBy(node.id);
    for (const variable of variables) this.declarations.add(variable);
    const exported = this.exportedAmong(variables);
    if (exported.length > 0) this.context.lenient.declared(node, declaration, exported);
  }

  private noteAssignment(node: Node, target: Node): void {
    const variables = variablesBoundBy(target);
    if (variables.length === 0) return;
    for (const variable of variables) this.assignmentTargets.add(variable);
    const exported = this.exportedAmong(variables);
    if (this.functionDepth > 0) for (const name of exported) this.assignedLater.add(name);
    this.context.lenient?.assigned(node, exported);
  }
}
