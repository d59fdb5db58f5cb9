import type { Node, Program } from 'oxc-parser';
import { readHints } from '../loader/compile/instrument/ignore-hints';
import { languageOf, parseProgram } from '../loader/compile/parser';
import { checksum, isTypeScript, readSource } from '../system/files';

let lastParsed: { path: string; source: string; program: Program; hasErrors: boolean } | undefined;

export function parseSource(path: string, source: string): { program: Program; hasErrors: boolean } {
  if (lastParsed?.path !== path || lastParsed.source !== source) {
    lastParsed = { path, source, ...parseProgram(source, { lang: languageOf(path), preserveParens: false }) };
  }
  return lastParsed;
}

export function hashOfSource(source: string): string {
  return `${source.length}-${checksum(source).toString(36)}`;
}

export function isIgnoredFile(path: string, source: string): boolean {
  return /ignore\s+file/.test(source) && readHints(path, source).some(({ kind }) => kind === 'file');
}

/** Finds the file that a re-export names. */
export type Resolve = (specifier: string, importer: string) => string | undefined;

function isErased(node: Node, isOnlyTypes: (specifier: string) => boolean): boolean {
  if ('declare' in node && node.declare) return true;
  switch (node.type) {
    case 'ImportDeclaration':
      return node.importKind === 'type' || node.specifiers.length > 0;
    case 'ExportAllDeclaration':
      return node.exportKind === 'type' || isOnlyTypes(node.source.value);
    case 'ExportNamedDeclaration':
      if (node.declaration) return isErased(node.declaration, isOnlyTypes);
      // A list without `from` only names what the file declares or imports, which is judged on its own.
      if (node.exportKind === 'type' || !node.source) return true;
      return node.specifiers.every(({ exportKind }) => exportKind === 'type') || isOnlyTypes(node.source.value);
    case 'ExportDefaultDeclaration':
      return node.declaration.type === 'Identifier' || isErased(node.declaration, isOnlyTypes);
    case 'TSModuleDeclaration':
      return node.body?.body.every((inner) => isErased(inner, isOnlyTypes)) ?? true;
    default:
      return /^(?:TS(?:Interface|TypeAlias|ImportEquals)Declaration|TSDeclareFunction|EmptyStatement)$/.test(node.type);
  }
}

/** False for a file of types alone, and for one that only passes on such files. */
export function hasRuntimeCode(path: string, source: string, resolve: Resolve, seen = new Set([path])): boolean {
  const { program, hasErrors } = parseSource(path, source);
  // JavaScript has no imports that vanish.
  if (!isTypeScript(path) && program.body.some(({ type }) => type === 'ImportDeclaration')) return true;
  const isOnlyTypes = (specifier: string): boolean => {
    const found = resolve(specifier, path);
    if (found === undefined || !isTypeScript(found)) return false;
    return seen.has(found) || !hasRuntimeCode(found, readSource(found), resolve, seen.add(found));
  };
  return hasErrors || !program.body.every((statement) => isErased(statement, isOnlyTypes));
}
