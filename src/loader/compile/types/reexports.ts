import type { Program } from 'oxc-parser';
import type { Edits } from '../edits';
import { nameOf } from '../syntax';
import type { ExportKind, Reference } from './export-table';

export interface Reexports {
  /** The names whose types were not found, so that they may be either. */
  readonly unsure: string[];
  /** Whether one is left that only TypeScript can take out. */
  needsTypeScript: boolean;
}

/** Writes `type` before each re-exported name that tsc would leave out. */
export function markTypeReexports(
  program: Program,
  edits: Edits,
  imports: ReadonlyMap<string, Reference>,
  kindOf: (reference: Reference) => ExportKind | undefined,
  keepsConstEnums: boolean,
): Reexports {
  const found: Reexports = { unsure: [], needsTypeScript: false };
  const isLeftOut = (reference: Reference | undefined): boolean => {
    if (!reference || reference.isType || reference.name === '*') return false;
    const kind = kindOf(reference);
    if (!kind) found.unsure.push(reference.name);
    // Uses of a const enum are looked for only under names with a capital.
    const isKept = kind?.constEnum === 'compiled' && (keepsConstEnums || !/^[A-Z]/.test(reference.name));
    return kind !== undefined && !kind.isValue && !isKept;
  };

  for (const node of program.body) {
    if (node.type === 'ExportDefaultDeclaration' && node.declaration.type === 'Identifier')
      found.needsTypeScript ||= isLeftOut(imports.get(node.declaration.name));
    if (node.type !== 'ExportNamedDeclaration' || node.exportKind === 'type') continue;
    for (const { local, exportKind, start } of node.specifiers) {
      const name = nameOf(local)!;
      const reference = node.source ? { name, from: node.source.value } : imports.get(name);
      if (exportKind !== 'type' && isLeftOut(reference)) edits.insert(start, 'type ');
    }
  }
  return found;
}
