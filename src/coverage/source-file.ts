import type { Node, Program } from 'oxc-parser';
import { languageOf, parseProgram } from '../loader/compile/syntax';
import { checksum } from '../loader/files';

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

function isErased(node: Node): boolean {
  if ('declare' in node && node.declare) return true;
  switch (node.type) {
    case 'ImportDeclaration':
      return node.importKind === 'type' || node.specifiers.length > 0;
    case 'ExportAllDeclaration':
      return node.exportKind === 'type';
    case 'ExportNamedDeclaration':
      if (node.declaration) return isErased(node.declaration);
      // A list without `from` only names what the file declares or imports, which is judged on its own.
      return (
        node.exportKind === 'type' || !node.source || node.specifiers.every(({ exportKind }) => exportKind === 'type')
      );
    case 'ExportDefaultDeclaration':
      return node.declaration.type === 'Identifier' || isErased(node.declaration);
    case 'TSModuleDeclaration':
      return node.body?.body.every(isErased) ?? true;
    default:
      return /^(?:TS(?:Interface|TypeAlias|ImportEquals)Declaration|TSDeclareFunction|EmptyStatement)$/.test(node.type);
  }
}

/** False for a file of types alone. */
export function hasRuntimeCode(path: string, source: string): boolean {
  const { program, hasErrors } = parseSource(path, source);
  return hasErrors || !program.body.every(isErased);
}
