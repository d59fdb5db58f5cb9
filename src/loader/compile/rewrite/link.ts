// Turns a JavaScript module into the source of a function that can be called once for each namespace.
// The input is oxc's output or esbuild's. In the latter, only code with `eval` or `with` can shadow a top-level name.
import type { Node } from 'oxc-parser';
import type { CompileSettings } from '../../resolve/project-settings';
import { DECLARE_CLASS } from '../facts/class-facts';
import { Edits, type ColumnShifts } from '../edits';
import { findNameHelper, simplifyNameCall } from './kept-names';
import { ExportLinker, type Assignments } from './link-exports';
import { fixedSpecifier, ImportLinker, LINKS } from './link-imports';
import { ParameterNames } from './parameter-names';
import { isReference, Scopes } from './scopes';
import { forEachChild, isFunction, nameOf, namesBoundBy, parseProgram } from '../syntax';

/**
 * A `script` is CommonJS and runs as a plain function. A `module` is a generator that yields each import, so that
 * its caller can evaluate that import at once or wait for it. An `async-module` has top-level `await` as well.
 */
export type ModuleKind = 'script' | 'module' | 'async-module';

export interface Linked {
  code: string;
  kind: ModuleKind;
  shifts: ColumnShifts;
  /** The specifiers of its import and export statements. */
  imported: string[];
  /** Every fixed specifier that it imports or requires. */
  specifiers: string[];
  /** Whether it also imports or requires something that is computed. */
  hasComputedSpecifier: boolean;
}

const FUNCTION_KEYWORDS = { script: 'function', module: 'function*', 'async-module': 'async function*' };

function assignedNames(node: Node): string[] {
  if (node.type === 'UpdateExpression') return namesBoundBy(node.argument);
  const assigns =
    node.type === 'AssignmentExpression' || node.type === 'ForInStatement' || node.type === 'ForOfStatement';
  return assigns ? namesBoundBy(node.left) : [];
}

/** Rewrites the uses of imports in a module's body, and notes what the header needs to know about it. */
class BodyRewriter {
  readonly assignments: Assignments = new Map();
  readonly specifiers: string[] = [];
  hasComputedSpecifier = false;
  awaitsAtTopLevel = false;
  private readonly ancestors: Node[] = [];
  private functionDepth = 0;
  private statement!: Node;

  constructor(
    private readonly edits: Edits,
    private readonly imports: ImportLinker,
    private readonly exports: ExportLinker,
    private readonly nameHelper: string | undefined,
    private readonly parameterNames: ParameterNames,
    /** Absent where nothing can shadow an import. */
    private readonly scopes: Scopes | undefined,
  ) {}

  rewrite(statement: Node, part: Node, parent: Node): void {
    this.statement = statement;
    this.ancestors.splice(0, Infinity, parent);
    this.visit(part, parent, 'body');
  }

  private readonly visit = (node: Node, parent: Node, key: string): void => {
    if (node.type === 'Identifier') {
      const binding = this.imports.bindings.get(node.name);
      if (!binding || !isReference(parent, key) || this.isShadowed(node.name)) return;
      this.imports.noteUse(node.name, key === 'object');
      const isTakenApart = parent.type === 'VariableDeclarator' && parent.id.type === 'ObjectPattern';
      const namespace = isTakenApart && this.imports.namespaces.get(node.name);
      return this.replaceReference(node, namespace ? this.imports.readNamespace(namespace) : binding, parent, key);
    }
    if (node.type === 'Literal' || !this.enter(node, parent, key)) return;

    if ('params' in node) this.parameterNames.restoreIn(node);
    const defersItsCode = isFunction(node) || node.type === 'PropertyDefinition';
    if (defersItsCode) this.functionDepth++;
    this.ancestors.push(node);
    forEachChild(node, this.visit);
    this.ancestors.pop();
    if (defersItsCode) this.functionDepth--;
  };

  /** Returns whether the node's children still need a visit. */
  private enter(node: Node, parent: Node, key: string): boolean {
    switch (node.type) {
      case 'MemberExpression': {
        const isDefault = node.object.type === 'Identifier' && nameOf(node.property, node.computed) === 'default';
        const owner = nameOf(node.object)!;
        const isAssigned = key === 'left' && parent.type === 'AssignmentExpression';
        const link = isDefault && !isAssigned && !this.isShadowed(owner) && this.imports.namespaces.get(owner);
        if (!link) return true;
        this.imports.noteUse(owner, false);
        this.replaceReference(node, this.imports.read(link, 'default'), parent, key);
        return false;
      }
      case 'CallExpression': {
        const callee = node.callee.type === 'Identifier' ? node.callee.name : '';
        if (/^require\d*$/.test(callee)) this.noteSpecifier(node.arguments[0]);
        if (callee !== this.nameHelper) return true;
        const rest = simplifyNameCall(node, this.ancestors, this.edits);
        this.ancestors.push(node);
        if (rest) this.visit(rest, node, 'arguments');
        this.ancestors.pop();
        return false;
      }
      case 'ImportExpression':
        this.noteSpecifier(node.source);
        this.edits.replace(node.start, node.start + 'import'.length, `${LINKS}.import`);
        return true;
      case 'MetaProperty':
        if (node.meta.name === 'import') this.edits.replace(node.start, node.end, `${LINKS}.meta`);
        return false;
      default:
        this.noteAwait(node);
        for (const name of assignedNames(node)) this.noteAssignment(name);
        return true;
    }
  }

  private isShadowed(name: string): boolean {
    return this.scopes?.declare(name, this.ancestors) ?? false;
  }

  private replaceReference(node: Node, binding: string, parent: Node, key: string): void {
    const isCalled = (key === 'callee' && parent.type === 'CallExpression') || key === 'tag';
    const isShorthand = parent.type === 'Property' && parent.shorthand;
    // The comma keeps the exports object from becoming `this`.
    const text = isCalled ? `(0,${binding})` : isShorthand ? `${nameOf(node)}:${binding}` : binding;
    this.edits.replace(node.start, node.end, text);
  }

  private noteSpecifier(argument: Node | undefined): void {
    const specifier = fixedSpecifier(argument);
    if (specifier === undefined) this.hasComputedSpecifier = true;
    else this.specifiers.push(specifier);
  }

  private noteAwait(node: Node): void {
    if (this.functionDepth > 0) return;
    this.awaitsAtTopLevel ||=
      node.type === 'AwaitExpression' ||
      (node.type === 'ForOfStatement' && node.await) ||
      (node.type === 'VariableDeclaration' && node.kind === 'await using');
  }

  private noteAssignment(name: string): void {
    if (!this.exports.exportsVariable(name) || this.isShadowed(name)) return;
    const earlier = this.assignments.get(name) ?? new Set();
    this.assignments.set(
      name,
      this.functionDepth > 0 || earlier === 'anytime' ? 'anytime' : earlier.add(this.statement),
    );
  }
}

/** The result has one more line than `code`, at its start. */
export function linkModule(
  code: string,
  source: string,
  settings: CompileSettings,
  input: { isModule: boolean; keepsNames: boolean },
): Linked {
  const { program } = parseProgram(code, { lang: 'js', preserveParens: true });
  const edits = new Edits(code);
  const imports = new ImportLinker(code, edits, settings);
  const exports = new ExportLinker(edits, imports);
  const declaresRequire = program.body.some((node) =>
    /^(?:var|let|const|function) require\b/.test(code.slice(node.start, node.start + 20)),
  );
  const mayShadow = input.keepsNames || /(?<![\w$.])(?:eval\(|with \()/.test(code);
  if (program.hashbang) edits.replace(0, 2, '//');

  const remaining = program.body.map((statement): Node | undefined => {
    switch (statement.type) {
      case 'ImportDeclaration':
        return void imports.linkImport(statement);
      case 'ExportAllDeclaration':
      case 'ExportDefaultDeclaration':
      case 'ExportNamedDeclaration':
        return exports.linkExport(statement);
      case 'VariableDeclaration':
        return !declaresRequire && !mayShadow && imports.linkRequire(statement) ? undefined : statement;
      default:
        return statement;
    }
  });
  const parameterNames = new ParameterNames(source, edits, (name) => !mayShadow && imports.bindings.has(name));
  const body = new BodyRewriter(
    edits,
    imports,
    exports,
    findNameHelper(program, code),
    parameterNames,
    mayShadow ? new Scopes(code) : undefined,
  );
  remaining.forEach((part, index) => part && body.rewrite(program.body[index]!, part, program));

  const isModule = input.isModule || program.body.some(({ type }) => /^(?:Import|Export)/.test(type));
  const kind = body.awaitsAtTopLevel ? 'async-module' : isModule ? 'module' : 'script';
  const header =
    kind === 'script' ? '' : `"use strict";${exports.finish(program, body.assignments)}${imports.finish()}`;
  const { text, shifts } = edits.apply();
  const parameters = `exports,require,module,__filename,__dirname,${LINKS},${DECLARE_CLASS}`;
  return {
    // The inner function lets a module declare its own `require` or `__dirname`, as ES modules often do.
    code: `(function(${parameters}){return ${FUNCTION_KEYWORDS[kind]}(){${header}\n${text}\n}})`,
    kind,
    shifts,
    imported: [...imports.specifiers],
    specifiers: [...new Set([...imports.specifiers, ...body.specifiers])],
    hasComputedSpecifier: body.hasComputedSpecifier,
  };
}
