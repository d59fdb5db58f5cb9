import type { ExportAllDeclaration, ExportDefaultDeclaration, ExportNamedDeclaration, Node } from 'oxc-parser';
import type { Edits } from '../edits';
import { LINKS } from '../output';
import { nameOf, namesDeclaredBy } from '../syntax';
import type { ImportLinker, Link } from './link-imports';

export type ExportStatement = ExportAllDeclaration | ExportDefaultDeclaration | ExportNamedDeclaration;

export type Export = { readonly name: string } & (
  { readonly local: string; readonly link?: undefined } | { readonly link: Link; readonly imported: string }
);

/** The variable of `export default` with no name of its own. */
export const DEFAULT_VARIABLE = '__annotDefault';

const BEFORE_DEFAULT_VALUE = /export(?:\s|\/\*[^]*?\*\/|\/\/.*)+default/y;
const BEFORE_FUNCTION_NAME = /(?:async|function|\*|\s|\/\*[^]*?\*\/|\/\/.*)*/y;

/** Takes the export statements out of a module, and lists what they export. */
export class ExportReader {
  readonly exports: Export[] = [];
  readonly stars: Link[] = [];
  /** The variables that were declared here, since the source gave them no name. */
  readonly added = new Map<string, { statement: Node; isHoisted: boolean }>();
  /** Code that must run before the body. */
  header = '';

  /** `followsTsc`: tsc's CommonJS output names an anonymous default in its own way. */
  constructor(
    private readonly code: string,
    private readonly edits: Edits,
    private readonly imports: ImportLinker,
    private readonly followsTsc: boolean,
  ) {}

  /** Returns the part of the statement that stays in the code, if any. */
  read(statement: ExportStatement): Node | undefined {
    if (statement.type === 'ExportDefaultDeclaration') return this.readDefault(statement);
    if (statement.type === 'ExportAllDeclaration') {
      const link = this.imports.link(statement, statement.source.value);
      if (statement.exported) this.exports.push({ name: nameOf(statement.exported)!, link, imported: '*' });
      else this.stars.push(link);
      return undefined;
    }

    const { declaration, specifiers, source } = statement;
    if (declaration) {
      this.edits.replace(statement.start, declaration.start, ';');
      for (const name of namesDeclaredBy(declaration)) this.exports.push({ name, local: name });
      return declaration;
    }
    const link = source && this.imports.link(statement, source.value);
    if (!link) this.edits.replace(statement.start, statement.end, ';');
    for (const { local, exported } of specifiers) {
      const name = nameOf(exported)!;
      this.exports.push(link ? { name, link, imported: nameOf(local)! } : { name, local: nameOf(local)! });
    }
    return undefined;
  }

  /** Call this once all imports are known: to export one of them is to export from its module. */
  followImports(): void {
    this.exports.forEach((entry, index) => {
      const { link, imported } = (!entry.link && this.imports.bindings.get(entry.local)) || {};
      if (link) this.exports[index] = { name: entry.name, link, imported: imported! };
    });
  }

  private readDefault(statement: ExportDefaultDeclaration): Node {
    const { declaration } = statement;
    const isFunction = declaration.type === 'FunctionDeclaration';
    const isDeclaration = isFunction || declaration.type === 'ClassDeclaration';
    if (isDeclaration && declaration.id) {
      this.edits.replace(statement.start, declaration.start, ';');
      this.exports.push({ name: 'default', local: declaration.id.name });
      return declaration;
    }

    const local = isDeclaration && this.followsTsc && !this.code.includes('default_1') ? 'default_1' : DEFAULT_VARIABLE;
    this.exports.push({ name: 'default', local });
    this.added.set(local, { statement, isHoisted: isFunction });
    if (isFunction || local !== DEFAULT_VARIABLE) {
      const at = isFunction ? this.endOf(BEFORE_FUNCTION_NAME, declaration) : declaration.start + 'class'.length;
      this.edits.replace(statement.start, declaration.start, ';');
      this.edits.insert(at, ` ${local}`);
      if (local === DEFAULT_VARIABLE) this.header += `${LINKS}.nameDefault(${local});`;
      return declaration;
    }
    // A function takes the name of the property that it is written in. After a comma it takes none.
    const [open, close] = this.followsTsc ? ['(0,', ');'] : ['{default:', '}.default;'];
    this.edits.replace(statement.start, this.endOf(BEFORE_DEFAULT_VALUE, statement), `const ${local}=${open}`);
    this.edits.close(declaration.end, close, statement);
    return declaration;
  }

  private endOf(pattern: RegExp, node: Node): number {
    pattern.lastIndex = node.start;
    return node.start + pattern.exec(this.code)![0].length;
  }
}
