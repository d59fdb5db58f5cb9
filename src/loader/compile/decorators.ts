// annot-test's own decorators replace nothing and add no initialiser, so the order of applying them cannot show.
import type { Class, Decorator, Program } from 'oxc-parser';
import { nameOf } from './syntax';

const ownNames = new WeakMap<Program, Set<string | undefined>>();

function ownNamesIn(program: Program): Set<string | undefined> {
  const names = program.body.flatMap((node) =>
    node.type === 'ImportDeclaration' && /^annot-test(?:\/|$)/.test(node.source.value)
      ? node.specifiers.map(({ local }) => local.name)
      : [],
  );
  return new Set(names);
}

export function isOurs({ expression }: Decorator, program: Program): boolean {
  if (!ownNames.has(program)) ownNames.set(program, ownNamesIn(program));
  return ownNames.get(program)!.has(nameOf(expression.type === 'CallExpression' ? expression.callee : expression));
}

export function hasForeignDecorator(program: Program, classes: readonly Class[]): boolean {
  const isForeign = (decorator: Decorator): boolean => !isOurs(decorator, program);
  return classes.some((node) =>
    [node, ...node.body.body].some((part) => 'decorators' in part && part.decorators.some(isForeign)),
  );
}
