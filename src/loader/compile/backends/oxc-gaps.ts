// The shapes of code for which oxc's output does not behave as tsc's does.
import type { Class, Decorator, Node, Program } from 'oxc-parser';
import { isOurs } from '../decorators';

function isGapInStatement(node: Node, source: string): boolean {
  // tsc drops `import {} from 'x'`, and oxc keeps it.
  const isEmpty = 'specifiers' in node && node.specifiers.length === 0;
  return isEmpty && !!node.source && source.slice(node.start, node.source.start).includes('{');
}

function isGapInDecorators(node: Class, program: Program, source: string): boolean {
  const readsPrivateName = ({ start, end }: Decorator): boolean => /\.\s*#|#\S+\s+in\b/.test(source.slice(start, end));
  let followsStatic = false;
  for (const member of node.body.body) {
    if (!('decorators' in member)) continue;
    const parameters = member.type === 'MethodDefinition' ? member.value.params : [];
    const decorators = [member, ...parameters].flatMap((part): Decorator[] => part.decorators ?? []);
    if (decorators.length === 0) continue;
    const decoratesRest = parameters.some((part) => part.type === 'RestElement' && part.decorators?.length);
    if (decoratesRest || member.type.startsWith('TSAbstract') || decorators.some(readsPrivateName)) return true;
    // tsc decorates instance members before static ones, and oxc goes from top to bottom. To ours it is all the same.
    if (member.static) followsStatic ||= !decorators.every((decorator) => isOurs(decorator, program));
    else if (followsStatic) return true;
  }
  return false;
}

/** oxc assigns parameter properties after `super()` only where that is a bare statement of the constructor's own. */
function isGapInConstructor(node: Class, source: string): boolean {
  const isBareSuperCall = (statement: Node): boolean =>
    statement.type === 'ExpressionStatement' &&
    statement.expression.type === 'CallExpression' &&
    statement.expression.callee.type === 'Super' &&
    source.startsWith('super', statement.start);
  return (
    node.superClass !== null &&
    node.body.body.some(
      (member) =>
        member.type === 'MethodDefinition' &&
        member.value.params.some(({ type }) => type === 'TSParameterProperty') &&
        !member.value.body?.body.some(isBareSuperCall),
    )
  );
}

export function hasOxcGap(program: Program, classes: readonly Class[], source: string): boolean {
  return (
    program.body.some((node) => isGapInStatement(node, source)) ||
    classes.some((node) => isGapInDecorators(node, program, source) || isGapInConstructor(node, source))
  );
}
