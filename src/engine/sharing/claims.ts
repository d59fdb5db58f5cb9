// Which locks a class or a test takes. Whoever holds some never asks for more, which is what rules out a deadlock.
import { getAnnotation, valuesIn } from '../../annotations/reflect';
import type { AnnotationUse } from '../../annotations/types';
import { Isolated, ResourceLock } from '../../api/marks/execution';
import { joinClaims, type Claims } from '../../system/lock-table';
import { classesIn, enclosing, testsIn, usesOn, type ClassNode, type TestNode } from '../plan/tree';
import { hasWorkLeft } from '../run/prepare';

function claimsIn(uses: readonly AnnotationUse[]): Claims {
  return joinClaims(valuesIn(uses, ResourceLock).map(({ key, mode }) => [key, mode]));
}

/** What the outermost class that has a lock takes for all that it holds, as in JUnit. */
export function claimsOfClass(node: ClassNode): Claims | 'everything' | undefined {
  const classes = classesIn(node).filter((inner) => testsIn(inner).some(hasWorkLeft));
  if (classes.some(({ type }) => getAnnotation(Isolated, type))) return 'everything';
  if (claimsIn(usesOn(node)).size === 0) return undefined;
  const tests = testsIn(node).filter(hasWorkLeft);
  return claimsIn([...classes.flatMap(usesOn), ...tests.flatMap(({ member }) => member.uses)]);
}

export function hasOwnLock({ member }: TestNode): boolean {
  return member.uses.some(({ annotation }) => annotation === ResourceLock);
}

/** Its own, and those of the classes around it. */
export function claimsOfTest({ member, parent }: TestNode): Claims {
  return claimsIn([...enclosing(parent).flatMap(usesOn), ...member.uses]);
}
