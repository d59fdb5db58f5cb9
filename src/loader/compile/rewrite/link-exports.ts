import type { ExportAllDeclaration, ExportDefaultDeclaration, ExportNamedDeclaration, Node, Program } from 'oxc-parser';
import type { Edits } from '../edits';
import { LINKS, memberAccess, type ImportLinker } from './link-imports';
import { nameOf, namesDeclaredBy } from '../syntax';

export type ExportStatement = ExportAllDeclaration | ExportDefaultDeclaration | ExportNamedDeclaration;

/** Where a variable is assigned: in these top-level statements, or at any time. */
export type Assignments = Map<string, Set<Node> | 'anytime'>;

const EXPORTS = '__annotExports';

/**
 * Replaces exports with properties. As in tsc's output they are plain and writable, so that stubbing libraries can
 * replace them; only re-exports, and variables that functions assign, are accessors.
 */
export class ExportLinker {
  private readonly locals: [exported: string, local: string][] = [];
  private readonly getters: string[] = [];
  private readonly unassigned: string[] = [];

  constructor(
    private readonly edits: Edits,
    private readonly imports: ImportLinker,
  ) {}

  /** Returns the part of the statement that stays in the code, if any. */
  linkExport(statement: ExportStatement): Node | undefined {
    if (statement.type === 'ExportAllDeclaration') {
      const name = nameOf(statement.exported);
      const copyAll = name === undefined ? (link: string) => `${LINKS}.exportAll(${link});` : undefined;
      const link = this.imports.link(statement, statement.source.value, copyAll);
      if (name !== undefined) this.addGetter(name, this.imports.read(link, '*'));
      return undefined;
    }
    if (statement.type === 'ExportDefaultDeclaration') return this.linkDefault(statement);

    const { declaration, specifiers, source } = statement;
    if (declaration) {
      this.edits.replace(statement.start, declaration.start, '');
      for (const name of namesDeclaredBy(declaration)) this.locals.push([name, name]);
      return declaration;
    }
    const link = source && this.imports.link(statement, source.value);
    if (!link) this.edits.replace(statement.start, statement.end, '');
    for (const { local, exported } of specifiers) {
      if (link) this.addGetter(nameOf(exported)!, this.imports.read(link, nameOf(local)!));
      else this.locals.push([nameOf(exported)!, nameOf(local)!]);
    }
    return undefined;
  }

  exportsVariable(name: string): boolean {
    return this.locals.some(([, local]) => local === name);
  }

  /** Adds the assignments to the body, and returns the code that must run before any import is evaluated. */
  finish(program: Program, assignments: Assignments): string {
    const declarations = new Map<string, { statement: Node; isHoisted: boolean }>();
    for (const statement of program.body) {
      const declaration = ('declaration' in statement && statement.declaration) || statement;
      const isHoisted = declaration.type === 'FunctionDeclaration';
      for (const name of namesDeclaredBy(declaration)) declarations.set(name, { statement, isHoisted });
    }

    const hoisted: string[] = [];
    for (const [exported, local] of this.locals) {
      const imported = this.imports.bindings.get(local);
      const declared = declarations.get(local);
      const assignedIn = assignments.get(local) ?? [];
      if (imported) this.addGetter(exported, imported);
      else if (!declared || assignedIn === 'anytime') this.addGetter(exported, local, `,(v$)=>{${local}=v$}`);
      else {
        const assignment = `${EXPORTS}${memberAccess(exported)}=${local};`;
        if (declared.isHoisted) hoisted.push(assignment);
        else this.unassigned.push(exported);
        const statements = [...(declared.isHoisted ? [] : [declared.statement]), ...assignedIn];
        for (const statement of statements) this.edits.insert(statement.end, `;${assignment}`);
      }
    }
    // `export *` in a cycle copies the names that exist at that moment, so all of them exist from the start.
    const placeholders = this.unassigned.map((name) => `${EXPORTS}${memberAccess(name)}=void 0;`);
    return [`const ${EXPORTS}=${LINKS}.openExports();`, ...placeholders, ...hoisted, ...this.getters].join('');
  }

  private linkDefault(statement: ExportDefaultDeclaration): Node {
    const { declaration } = statement;
    const isDeclaration = declaration.type === 'FunctionDeclaration' || declaration.type === 'ClassDeclaration';
    if (isDeclaration && declaration.id) {
      this.edits.replace(statement.start, declaration.start, '');
      this.locals.push(['default', declaration.id.name]);
    } else {
      this.edits.replace(statement.start, statement.start + 'export default'.length, `${EXPORTS}.default=`);
      this.edits.insert(statement.end, ';');
      this.unassigned.push('default');
    }
    return declaration;
  }

  private addGetter(name: string, expression: string, setter = ''): void {
    // In a cycle it can be read before its declaration has run, and tsc's output then gives `undefined`.
    this.getters.push(`${LINKS}.exportLive(${JSON.stringify(name)},()=>{try{return ${expression}}catch{}}${setter});`);
  }
}
