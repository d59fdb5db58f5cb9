import type { ImportDeclaration, Node, VariableDeclaration } from 'oxc-parser';
import { Lines } from '../lines';
import type { CompileSettings } from '../project-settings';
import type { Edits } from './edits';
import { nameOf } from './syntax';

/** The parameter of a compiled module's function that holds its `ModuleLinks`. */
export const LINKS = '__annotLinks';

export function memberAccess(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`;
}

/** The specifier of `require('x')`, `import('x')` and the like, where it is fixed. */
export function fixedSpecifier(node: Node | undefined): string | undefined {
  if (node?.type === 'TemplateLiteral') return node.expressions.length ? undefined : node.quasis[0]!.value.cooked!;
  return node?.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined;
}

/**
 * Replaces imports with links to other modules' records. Each use of an imported name reads through its link,
 * which keeps bindings live, lets cycles work, and lets a test put a replacement behind the link.
 */
export class ImportLinker {
  /** For each imported name, the expression that reads it. */
  readonly bindings = new Map<string, string>();
  /** For each namespace import, the expression for its `.default`. */
  readonly namespaceDefaults = new Map<string, string>();
  readonly specifiers: string[] = [];
  private readonly declarations: string[] = [];
  private readonly hoisted: string[] = [];
  private lines?: Lines;

  constructor(
    private readonly code: string,
    private readonly edits: Edits,
    private readonly settings: CompileSettings,
  ) {}

  get header(): string {
    return this.declarations.join('') + this.hoisted.join('');
  }

  /** Links the module that a statement names, and has it evaluated. `after` gives code to run once it is. */
  link(statement: Node, specifier: string, after?: (link: string) => string): string {
    const link = this.nameFor(specifier);
    const line = (this.lines ??= new Lines(this.code)).lineAt(statement.end);
    const target = `${LINKS}.to(${JSON.stringify(specifier)},${line})`;
    const evaluation = `yield ${link};${after?.(link) ?? ''}`;
    if (this.settings.hoistsImports) {
      this.declarations.push(`const ${link}=${target};`);
      this.hoisted.push(evaluation);
      this.edits.replace(statement.start, statement.end, '');
    } else {
      this.edits.replace(statement.start, statement.end, `const ${link}=${target};${evaluation}`);
    }
    return link;
  }

  read(link: string, name: string): string {
    if (name === '*') return `${link}.exports`;
    if (name === 'default') return `${link}.${this.settings.nodeInterop ? 'nodeDefault' : 'default'}`;
    return `${link}.exports${memberAccess(name)}`;
  }

  linkImport(statement: ImportDeclaration): void {
    const link = this.link(statement, statement.source.value);
    for (const specifier of statement.specifiers) {
      const local = specifier.local.name;
      if (specifier.type === 'ImportNamespaceSpecifier') {
        this.bindings.set(local, this.read(link, '*'));
        this.namespaceDefaults.set(local, this.read(link, 'default'));
      } else {
        const name = specifier.type === 'ImportSpecifier' ? nameOf(specifier.imported)! : 'default';
        this.bindings.set(local, this.read(link, name));
      }
    }
  }

  /** `const x = require('x')`, which is also what `import x = require('x')` becomes, is linked like an import. */
  linkRequire(statement: VariableDeclaration): boolean {
    const [{ id, init }] = statement.declarations as [VariableDeclaration['declarations'][number]];
    if (statement.kind !== 'const' || statement.declarations.length > 1 || id.type !== 'Identifier') return false;
    if (init?.type !== 'CallExpression' || nameOf(init.callee) !== 'require') return false;
    const specifier = fixedSpecifier(init.arguments[0]);
    if (specifier === undefined) return false;

    const link = this.nameFor(specifier);
    this.edits.replace(id.start, id.end, link);
    this.edits.replace(init.callee.start, init.callee.end, `${LINKS}.required`);
    this.bindings.set(id.name, this.read(link, '*'));
    return true;
  }

  /** Named after the module, because it shows in messages such as "x is not a function". */
  private nameFor(specifier: string): string {
    const stem = /(\w+)(?:\.\w+)?\W*$/.exec(specifier)?.[1] ?? 'module';
    return `_${stem}$${this.specifiers.push(specifier)}`;
  }
}
