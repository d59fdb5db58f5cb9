// tsc writes the members of a const enum into the code that uses them, so one that is only declared has no object
// at run time. A compiler that sees one file at a time cannot do that.
import type { Program } from 'oxc-parser';
import type { Edits } from '../edits';
import { declarationIn, nameOf, namesDeclaredBy } from '../syntax';
import { kindOfDeclaration, type ExportKind, type Reference } from './export-table';
import type { TypeSources } from './type-sources';

/** Gives each `declare const enum` of a source file its object. */
export function defineDeclaredEnums(program: Program, source: string, edits: Edits): void {
  for (const node of program.body.map(declarationIn)) {
    if (node.type !== 'TSEnumDeclaration' || !node.const || !source.startsWith('declare', node.start)) continue;
    edits.replace(node.start, node.start + 'declare'.length, ' '.repeat('declare'.length));
  }
}

/** The names under which a file exports const enums of its own. */
export function exportedConstEnums(program: Program): string[] {
  const declarations = program.body.map(declarationIn).filter(({ type }) => /^TS(?:Enum|Module)Decl/.test(type));
  const kinds = declarations.map((node) => [namesDeclaredBy(node)[0], kindOfDeclaration(node, false)] as const);
  const isConstEnum = (name: string): boolean =>
    kinds.some(([other, kind]) => other === name && kind.constEnum) &&
    !kinds.some(([other, kind]) => other === name && kind.isValue);
  return program.body.flatMap((node) => {
    if (kinds.length === 0 || node.type !== 'ExportNamedDeclaration' || node.source) return [];
    if (node.declaration) return namesDeclaredBy(node.declaration).filter(isConstEnum);
    return node.specifiers.filter(({ local }) => isConstEnum(nameOf(local)!)).map(({ exported }) => nameOf(exported)!);
  });
}

/** Each `a.B.c` or `B['c']` in a text, without its last part, where what is left ends in a name with a capital. */
export function ownersOfMembers(source: string): string[][] {
  const chains = source.matchAll(/(?<![\w$]|[^.]\.)((?:[\w$]+\.)*[A-Z][\w$]*)(?=\s*(?:\??\.\s*[A-Za-z_$]|\[['"`]))/g);
  // In `Kind.One.toString()`, the enum is the start of the chain.
  const owners = [...chains].flatMap(([, chain]) =>
    chain!.split('.').flatMap((part, index, parts) => (/^[A-Z]/.test(part) ? parts.slice(0, index + 1).join('.') : [])),
  );
  return [...new Set(owners)].map((owner) => owner.split('.'));
}

/** The imported names through which a file uses a const enum, each with the kind of that enum. */
export function importedConstEnums(
  owners: readonly string[][],
  imports: ReadonlyMap<string, Reference>,
  kindOf: (reference: Reference, members: string[]) => ExportKind | undefined,
): [local: string, NonNullable<ExportKind['constEnum']>][] {
  return owners.flatMap(([local, ...members]) => {
    const reference = imports.get(local!);
    const kind = reference && !reference.isType ? kindOf(reference, members)?.constEnum : undefined;
    return kind ? [[local!, kind]] : [];
  });
}

/** Whether the file seems to use a const enum from a global declaration file, or from a module that one declares. */
export function usesAmbientEnum(
  owners: readonly string[][],
  program: Program,
  isKnownImport: (name: string) => boolean,
  types: TypeSources,
): boolean {
  const declared = new Set(program.body.map(declarationIn).flatMap(namesDeclaredBy));
  const unknown = owners
    .map(([name]) => name!)
    .filter((name) => /^[A-Z]/.test(name) && !declared.has(name) && !(name in globalThis) && !isKnownImport(name));
  if (unknown.length === 0) return false;
  const declaring = [...types.ambientFiles().values()].filter((text) => /\bconst\s+enum\b/.test(text));
  return declaring.some((text) => unknown.some((name) => text.includes(name)));
}
