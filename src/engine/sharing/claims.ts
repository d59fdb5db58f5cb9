// Which locks a class or a test takes. Whoever holds some never asks for more, which is what rules out a deadlock.
import { getAnnotation, valuesIn } from '../../annotations/reflect';
import type { AnnotationUse } from '../../annotations/types';
import { Isolated, ResourceLock } from '../../api/marks/execution';
import { joinClaims, type Claims } from '../../system/lock-table';
import { suitesIn, enclosing, findTestIn, testsIn, usesOf, usesOn, type SuiteNode, type TestNode } from '../plan/tree';
import { hasWorkLeft } from '../run/prepare';

function claimsIn(uses: readonly AnnotationUse[]): Claims {
  return joinClaims(valuesIn(uses, ResourceLock).map(({ key, mode }) => [key, mode]));
}

const hasWork = (node: SuiteNode): boolean => findTestIn(node, hasWorkLeft) !== undefined;

/** Kept, since each class asks about all that lie in it. */
const isolatedClasses = new WeakMap<SuiteNode, readonly SuiteNode[]>();

function isolatedIn(node: SuiteNode): readonly SuiteNode[] {
  if (!isolatedClasses.has(node))
    isolatedClasses.set(
      node,
      node.type && getAnnotation(Isolated, node.type) ? [node] : node.children.flatMap(isolatedIn),
    );
  return isolatedClasses.get(node)!;
}

/** What the outermost class that has a lock takes for all that it holds, as in JUnit. */
export function claimsOfClass(node: SuiteNode): Claims | 'everything' | undefined {
  if (isolatedIn(node).some(hasWork)) return 'everything';
  if (claimsIn(usesOn(node)).size === 0) return undefined;
  const classes = suitesIn(node).filter(hasWork);
  const tests = testsIn(node).filter(hasWorkLeft);
  return claimsIn([...classes.flatMap(usesOn), ...tests.flatMap(usesOf)]);
}

export function hasOwnLock(test: TestNode): boolean {
  return usesOf(test).some(({ annotation }) => annotation === ResourceLock);
}

/** Its own, and those of the classes around it. */
export function claimsOfTest(test: TestNode): Claims {
  return claimsIn([...enclosing(test.parent).flatMap(usesOn), ...usesOf(test)]);
}
