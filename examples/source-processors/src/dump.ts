import ts from 'typescript';
import { annotationsOn, lineOf } from './syntax';

function kindOf(node: ts.Node): string {
  if (ts.isClassLike(node)) return 'class';
  if (ts.isMethodDeclaration(node)) return 'method';
  if (ts.isParameter(node)) return 'parameter';
  return ts.isAccessor(node) ? 'accessor' : 'field';
}

/** Lists every annotated element at or below a node, with its line. */
export function dumpAnnotated(node: ts.Node): string[] {
  const lines: string[] = [];
  const annotations = annotationsOn(node).map(({ name }) => `@${name}`);
  if (annotations.length > 0) {
    const name = ts.getNameOfDeclaration(node as ts.Declaration);
    lines.push(
      `line ${lineOf(name ?? node)}: ${kindOf(node)} ${name?.getText() ?? '(unnamed)'} ${annotations.join(' ')}`,
    );
  }
  node.forEachChild((child) => void lines.push(...dumpAnnotated(child)));
  return lines;
}
