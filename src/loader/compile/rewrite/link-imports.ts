import type { ImportDeclaration, Node, VariableDeclaration } from 'oxc-parser';
import { Lines } from '../../lines';
import { DEFAULT_IMPORTS } from '../../link/module-record';
import type { CompileSettings } from '../../resolve/project-settings';
import type { Edits } from '../edits';
import { nameOf } from '../syntax';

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

interface Link {
  readonly name: string;
  readonly statement: Node;
  readonly specifier: string;
  readonly after?: (link: string) => string;
  /** Whether tsc might have left it out, since nothing proves that what it names are values. */
  mayBeTypes: boolean;
  readonly possibleEnums: Set<string>;
}

/**
 * Replaces imports with links to other modules' records. Each use of an imported name reads through its link,
 * which keeps bindings live, lets cycles work, and lets a test put a replacement behind the link.
 */
export class ImportLinker {
  /** For each imported name, the expression that reads it. */
  readonly bindings = new Map<string, string>();
  /** For each namespace import, its link. */
  readonly namespaces = new Map<string, string>();
  readonly specifiers: string[] = [];
  private readonly links: Link[] = [];
  private readonly origins = new Map<string, { link: Link; imported: string }>();

  constructor(
    private readonly code: string,
    private readonly edits: Edits,
    private readonly settings: CompileSettings,
  ) {}

  /** Links the module that a statement names, and has it evaluated. `after` gives code to run once it is. */
  link(statement: Node, specifier: string, after?: (link: string) => string): string {
    const name = this.nameFor(specifier);
    const mayBeTypes = 'specifiers' in statement && statement.specifiers.length > 0;
    this.links.push({ name, statement, specifier, after, mayBeTypes, possibleEnums: new Set() });
    return name;
  }

  /** Notes how an imported name is used. With only `Name.member`, it may be a const enum. */
  noteUse(local: string, readsMember: boolean): void {
    const { link, imported } = this.origins.get(local) ?? {};
    if (!link) return;
    if (readsMember && /^[A-Z]\w*$/.test(imported!)) link.possibleEnums.add(imported!);
    else link.mayBeTypes = false;
  }

  /** Replaces the statements, and returns the code that must run before the body. */
  finish(): string {
    const lines = new Lines(this.code);
    const { hoistsImports } = this.settings;
    let [declarations, evaluations] = ['', ''];
    for (const { name, statement, specifier, after, mayBeTypes, possibleEnums } of this.links) {
      const quoted = JSON.stringify(specifier);
      const declaration = `const ${name}=${LINKS}.to(${quoted},${lines.lineAt(statement.end)},${mayBeTypes});`;
      const enums = [...possibleEnums].map((imported) => `${LINKS}.supplyEnum(${name},${quoted},"${imported}");`);
      const evaluation = `yield ${name};${enums.join('')}${after?.(name) ?? ''}`;
      this.edits.replace(statement.start, statement.end, hoistsImports ? '' : declaration + evaluation);
      declarations += declaration;
      evaluations += evaluation;
    }
    return hoistsImports ? declarations + evaluations : '';
  }

  /** An object with all of a module's exports and its default, as `import()` gives it. */
  readNamespace(link: string): string {
    return `${link}.namespaceObject("${this.settings.interop}")`;
  }

  read(link: string, name: string): string {
    if (name === '*') return `${link}.exports`;
    if (name === 'default') return `${link}.${DEFAULT_IMPORTS[this.settings.interop]}`;
    return `${link}.exports${memberAccess(name)}`;
  }

  linkImport(statement: ImportDeclaration): void {
    const link = this.link(statement, statement.source.value);
    for (const specifier of statement.specifiers) {
      const local = specifier.local.name;
      const otherwise = specifier.type === 'ImportNamespaceSpecifier' ? '*' : 'default';
      const imported = specifier.type === 'ImportSpecifier' ? nameOf(specifier.imported)! : otherwise;
      this.bindings.set(local, this.read(link, imported));
      this.origins.set(local, { link: this.links.at(-1)!, imported });
      if (imported === '*') this.namespaces.set(local, link);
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
