import type { Node, Program, VariableDeclarator } from 'oxc-parser';
import type { Edits } from '../edits';
import { LINKS } from '../output';
import { declarationIn, namesBoundBy, namesDeclaredBy } from '../syntax';
import { DEFAULT_VARIABLE, type ExportReader } from './link-exports';
import { memberAccess, type ImportLinker } from './link-imports';

const EXPORTS = '__annotExports';

const propertyOf = (name: string): string => EXPORTS + memberAccess(name);

/**
 * Turns exports into properties. As in tsc's output they are plain and writable, so that stubbing libraries can
 * replace them, and the module itself reads an exported variable from there.
 */
export class LenientExports {
  /** For each exported variable, the names under which it is exported. */
  private readonly names = new Map<string, string[]>();
  /** The variables that a loop's head assigns, where no code can be added. They become accessors. */
  private readonly looped = new Set<string>();

  /** `livesInExports`: the variables whose every use goes to the property. */
  constructor(
    private readonly edits: Edits,
    private readonly reader: ExportReader,
    private readonly livesInExports: ReadonlySet<string>,
  ) {
    for (const entry of reader.exports)
      if (!entry.link) this.names.set(entry.local, [...(this.names.get(entry.local) ?? []), entry.name]);
  }

  /** What to write in the place of a variable, if it is not to stay. */
  substitute(variable: string): string | undefined {
    return this.livesInExports.has(variable) && this.names.has(variable) ? propertyOf(variable) : undefined;
  }

  /** `variables`: the exported ones that it declares. */
  declared(declarator: VariableDeclarator, declaration: Node, variables: string[]): void {
    if (!declarator.init) return;
    const copies = variables.flatMap((name) => this.names.get(name)!.map((as) => `${propertyOf(as)}=${name}`));
    // One more declarator, which declares nothing.
    this.edits.close(declarator.end, `,{}=[${copies.join()}]`, declaration);
  }

  assigned(assignment: Node, variables: string[]): void {
    const copies = variables.flatMap((variable) => {
      const value = this.substitute(variable) ?? variable;
      return this.names.get(variable)!.flatMap((as) => (propertyOf(as) === value ? [] : `${propertyOf(as)}=${value}`));
    });
    if (copies.length === 0) return;
    if (assignment.type.startsWith('For')) return variables.forEach((variable) => this.looped.add(variable));
    this.edits.insert(assignment.start, `${LINKS}.first(`);
    this.edits.close(assignment.end, `,${copies.join()})`, assignment);
  }

  /** Returns the code that must run before any import is evaluated. */
  finish(program: Program, imports: ImportLinker, isBundled: boolean, unlisted: readonly string[]): string {
    const declarations = new Map(this.reader.added);
    const variables = new Set<string>();
    for (const statement of program.body) {
      const node = declarationIn(statement);
      if (node.type === 'VariableDeclaration') {
        for (const name of node.declarations.flatMap(({ id }) => namesBoundBy(id))) variables.add(name);
        if (namesDeclaredBy(node).some((name) => this.names.has(name))) this.edits.close(node.end, ';', program);
      } else if (node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration') {
        for (const name of namesDeclaredBy(node))
          declarations.set(name, { statement, isHoisted: node.type === 'FunctionDeclaration' });
      }
    }

    // The names exist from the start and in tsc's order, which `Object.keys` and `export *` in a cycle both show.
    let [placeholders, hoisted] = ['', ''];
    for (const entry of this.reader.exports) {
      const { name } = entry;
      const live = (expression: string, setter = ''): string =>
        // In a cycle it can be read before its declaration has run, and tsc's output then gives `undefined`.
        `${LINKS}.exportLive(${JSON.stringify(name)},()=>{try{return ${expression}}catch{}}${setter});`;
      const declared = entry.link ? undefined : declarations.get(entry.local);
      const isLateDefault = declared?.statement.type === 'ExportDefaultDeclaration' && !isBundled;
      if (!declared?.isHoisted && !isLateDefault) placeholders += `${propertyOf(name)}=void 0;`;

      if (entry.link) {
        const getter = live(imports.read(entry.link, entry.imported));
        if (isBundled) hoisted += getter;
        else entry.link.after += getter;
      } else if (imports.bindings.has(entry.local)) {
        hoisted += live(imports.bindings.get(entry.local)!.expression);
      } else if (this.looped.has(entry.local) || (!declared && !variables.has(entry.local))) {
        const variable = this.substitute(entry.local) ?? entry.local;
        if (variable !== propertyOf(name)) hoisted += live(variable, `,(v$)=>{${variable}=v$}`);
      } else if (declared) {
        const copy = `${propertyOf(name)}=${entry.local};`;
        if (declared.isHoisted) hoisted += copy;
        else this.edits.close(declared.statement.end, entry.local === DEFAULT_VARIABLE ? copy : `;${copy}`, program);
      }
    }
    for (const link of this.reader.stars) link.after += `${LINKS}.exportAll(${link.variable},${isBundled});`;
    const hidden = unlisted.map((name) => JSON.stringify(name)).join();
    return `const ${EXPORTS}=${LINKS}.openExports(${hidden});${placeholders}${hoisted}`;
  }
}
