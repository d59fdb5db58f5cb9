import { readFileSync } from 'node:fs';
import ts from 'typescript';

/** Parses a file. Nothing in it is run. */
export function parseFile(file: string): ts.SourceFile {
  return ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest, true);
}

export interface WrittenAnnotation {
  name: string;
  args: readonly ts.Expression[];
}

export function annotationsOn(node: ts.Node): WrittenAnnotation[] {
  const decorators = (ts.canHaveDecorators(node) && ts.getDecorators(node)) || [];
  return decorators.map(({ expression }) =>
    ts.isCallExpression(expression)
      ? { name: expression.expression.getText(), args: expression.arguments }
      : { name: expression.getText(), args: [] },
  );
}

export function findAnnotation(node: ts.Node, name: string): WrittenAnnotation | undefined {
  return annotationsOn(node).find((annotation) => annotation.name === name);
}

export function classesWith(annotation: string, source: ts.SourceFile): ts.ClassDeclaration[] {
  return source.statements.filter(ts.isClassDeclaration).filter((type) => findAnnotation(type, annotation));
}

export function hasModifier(node: ts.Declaration, flags: ts.ModifierFlags): boolean {
  return (ts.getCombinedModifierFlags(node) & flags) !== 0;
}

export function lineOf(node: ts.Node): number {
  return node.getSourceFile().getLineAndCharacterOfPosition(node.getStart()).line + 1;
}

export function errorAt(node: ts.Node, message: string): Error {
  return new Error(`${node.getSourceFile().fileName}:${lineOf(node)}  ${message}`);
}
