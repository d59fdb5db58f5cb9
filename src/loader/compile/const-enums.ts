// tsc writes the members of a const enum into the code that uses them, so one that is only declared has no object
// at run time. A compiler that sees one file at a time has to make up for that.
import type { Program } from 'oxc-parser';
import type * as TypeScript from 'typescript';
import type { Edits } from './edits';
import { nameOf, namesDeclaredBy } from './syntax';
import { createTypedProgram, type TypeSources } from './typed-program';

/** Gives each `declare const enum` of a source file its object. */
export function defineDeclaredEnums(program: Program, source: string, edits: Edits): void {
  for (const statement of program.body) {
    const node = (statement.type === 'ExportNamedDeclaration' && statement.declaration) || statement;
    if (node.type !== 'TSEnumDeclaration' || !node.const || !source.startsWith('declare', node.start)) continue;
    edits.replace(node.start, node.start + 'declare'.length, ' '.repeat('declare'.length));
  }
}

/** Whether the file seems to use a const enum that a global declaration file holds. */
export function usesAmbientEnum(program: Program, source: string, types: TypeSources): boolean {
  const owners = new Set(source.match(/(?<![\w$.])[A-Z][\w$]*(?=\.[A-Za-z])/g));
  for (const statement of program.body) {
    const names =
      statement.type === 'ImportDeclaration'
        ? statement.specifiers.map(({ local }) => nameOf(local)!)
        : namesDeclaredBy(('declaration' in statement && statement.declaration) || statement);
    for (const name of names) owners.delete(name);
  }
  const unknown = [...owners].filter((name) => !(name in globalThis));
  if (unknown.length === 0) return false;
  const declaring = [...types.ambientFiles().values()].filter((text) => /\bconst\s+enum\b/.test(text));
  return declaring.some((text) => unknown.some((name) => text.includes(name)));
}

/** The members of the const enum, or of the namespace of const enums, that a module's types export under a name. */
export function readConstEnum(
  specifier: string,
  name: string,
  importer: string,
  types: TypeSources,
): object | undefined {
  const source = `export { ${name} } from ${JSON.stringify(specifier)};`;
  const { ts, program, file } = createTypedProgram(`${importer}.ts`, source, {}, types);
  const checker = program.getTypeChecker();
  const valueOf = (named: TypeScript.Symbol, depth: number): unknown => {
    const symbol = named.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(named) : named;
    const declaration = symbol.valueDeclaration;
    if (declaration && ts.isEnumMember(declaration)) return checker.getConstantValue(declaration);
    if (!(symbol.flags & (ts.SymbolFlags.ConstEnum | ts.SymbolFlags.Module)) || depth > 5) return undefined;
    const members = [...(symbol.exports?.values() ?? [])].map((member) => [member.name, valueOf(member, depth + 1)]);
    return members.some(([, value]) => value !== undefined) ? Object.fromEntries(members) : undefined;
  };
  return valueOf(checker.getExportsOfModule(checker.getSymbolAtLocation(file)!)[0]!, 0) as object | undefined;
}
