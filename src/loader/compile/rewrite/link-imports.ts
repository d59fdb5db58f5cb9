import type { ImportDeclaration, Node, VariableDeclaration } from 'oxc-parser';
import type { CompileSettings } from '../../resolve/compile-settings';
import type { Edits } from '../edits';
import { LINKS, type Request } from '../output';
import { fixedText, nameOf } from '../syntax';

export function memberAccess(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`;
}

export interface Link extends Request {
  readonly index: number;
  /** The variable that holds it. */
  readonly variable: string;
  readonly statement: Node;
  /** Code to run once its module has been evaluated. */
  after: string;
}

export interface Binding {
  readonly expression: string;
  /** Absent for `const x = require('x')`. */
  readonly link?: Link;
  readonly imported?: string;
}

/**
 * Replaces imports with links to other modules. Each use of an imported name reads through its link, which keeps
 * bindings live, lets cycles work, and lets a test put a replacement behind the link.
 */
export class ImportLinker {
  readonly bindings = new Map<string, Binding>();
  readonly links: Link[] = [];
  readonly specifiers: string[] = [];
  /** Without interop, `import * as x` is the module's own value, which may be a function to call. */
  readonly starIsRaw: boolean;

  constructor(
    private readonly code: string,
    private readonly edits: Edits,
    private readonly settings: Pick<CompileSettings, 'format' | 'interop'>,
  ) {
    this.starIsRaw = settings.interop === 'bundler' || settings.interop === 'none';
  }

  /** Links the module that a statement names, and has it evaluated. */
  link(statement: Node, specifier: string): Link {
    const line = this.edits.lines.lineAt(statement.end);
    const variable = this.variableFor(specifier);
    const link = { index: this.links.length, variable, statement, specifier, line, names: [], after: '' };
    this.links.push(link);
    return link;
  }

  read({ variable }: Link, name: string): string {
    if (name === '*') return `${variable}.${this.starIsRaw ? 'exports' : 'namespace'}`;
    return name === 'default' ? `${variable}.default` : `${variable}.exports${memberAccess(name)}`;
  }

  linkImport(statement: ImportDeclaration): void {
    if (statement.phase === 'source') return this.linkSource(statement);
    const link = this.link(statement, statement.source.value);
    for (const specifier of statement.specifiers) {
      const otherwise = specifier.type === 'ImportNamespaceSpecifier' ? '*' : 'default';
      const imported = specifier.type === 'ImportSpecifier' ? nameOf(specifier.imported)! : otherwise;
      if (imported !== '*') link.names.push(imported);
      this.bindings.set(specifier.local.name, { expression: this.read(link, imported), link, imported });
    }
  }

  /** `import source x from './x.wasm'` has nothing evaluated. */
  private linkSource({ start, end, source, specifiers }: ImportDeclaration): void {
    this.specifiers.push(source.value);
    this.edits.replace(start, end, ';');
    this.bindings.set(specifiers[0]!.local.name, { expression: `${LINKS}.sources[${JSON.stringify(source.value)}]` });
  }

  /** `const x = require('x')`, which is also what `import x = require('x')` becomes, is linked like an import. */
  linkRequire(statement: VariableDeclaration): boolean {
    const [{ id, init }] = statement.declarations as [VariableDeclaration['declarations'][number]];
    if (statement.kind !== 'const' || statement.declarations.length > 1 || id.type !== 'Identifier') return false;
    if (init?.type !== 'CallExpression' || nameOf(init.callee) !== 'require') return false;
    const specifier = fixedText(init.arguments[0]);
    if (specifier === undefined) return false;

    const variable = this.variableFor(specifier);
    this.edits.replace(id.start, id.end, variable);
    this.edits.replace(init.callee.start, init.callee.end, `${LINKS}.required`);
    this.bindings.set(id.name, { expression: `${variable}.exports` });
    return true;
  }

  /** Replaces the statements, and returns the code that must run before the body. `hoisted` follows any import of `first`. */
  finish(first: string | undefined, hoisted: string): string {
    const { format } = this.settings;
    let [declarations, early, evaluations] = ['', '', ''];
    for (const { index, variable, statement, specifier, line, after } of this.links) {
      const made = format === 'standard' ? `links[${index}]` : `to(${JSON.stringify(specifier)},${line})`;
      const declaration = `const ${variable}=${LINKS}.${made};`;
      const evaluation = format === 'standard' ? '' : `yield ${variable};${after}`;
      const staysInPlace = format === 'commonjs' && specifier !== first;
      this.edits.replace(statement.start, statement.end, staysInPlace ? declaration + evaluation : ';');
      if (staysInPlace) continue;
      declarations += declaration;
      if (specifier === first) early += evaluation;
      else evaluations += evaluation;
    }
    return declarations + early + hoisted + evaluations;
  }

  /** Named after the module, because it shows in messages such as "x is not a function". */
  private variableFor(specifier: string): string {
    const stem = /(\w+)(?:\.\w+)?\W*$/.exec(specifier)?.[1] ?? 'module';
    let variable = `_${stem}$${this.specifiers.push(specifier)}`;
    // Bundlers name their own variables in this way too.
    while (this.code.includes(variable)) variable += '$';
    return variable;
  }
}
