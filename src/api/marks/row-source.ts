import type { DeclaredParameter } from '../../annotations/source-facts';
import type { AnyClass } from '../../annotations/types';
import type { Extension } from '../extension';
import { defineTestAnnotation } from './test-annotation';

/** Gives what is wrong with a source's use on a method, with the remedy. */
export type RowSourceCheck = (testClass: AnyClass, parameters: readonly DeclaredParameter[]) => string | undefined;

/** Composed by each annotation that supplies rows, so that discovery can tell when one is misused. */
export const RowSource = defineTestAnnotation('RowSource', {
  targets: ['class', 'method'],
  repeatable: true,
  takesFunction: true,
  read: (check?: RowSourceCheck) => ({ check }),
});

/** Sources that run none of the user's code. They always end, so no timeout applies to reading a long file. */
export const finiteSources = new WeakSet<Extension>();
