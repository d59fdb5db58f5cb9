import type { AnyClass } from '../../annotations/types';
import type { ExtensionSource } from '../../api/extension';
import type { TreeBuilder } from './build-tree';
import type { Misuse, SuiteNode } from './tree';

export interface PlannedTree {
  readonly roots: SuiteNode[];
  /** They fail the file, whose tests run all the same. */
  readonly faults?: readonly Misuse[];
  /** It has said that its tests are yet to be written. */
  readonly mayHaveNoTest?: boolean;
}

/** Tests that a file has declared by calling functions, such as `describe` and `it`. */
export interface DeclaredTests {
  /** The file's tree. It holds the file's top-level `classes` too, each built by `buildClass` where it belongs. */
  plan(
    builder: TreeBuilder,
    classes: readonly AnyClass<object>[],
    buildClass: (type: AnyClass<object>, parent?: SuiteNode) => SuiteNode[],
  ): PlannedTree;
}

export interface MethodQuery {
  readonly name: string;
  readonly declaredIn: string;
  /** The files of the test class and of its base classes. */
  readonly relatives: readonly string[];
  /** Whether files that this test file does not load could reach the method. */
  readonly isShared: boolean;
}

/** What loading a test file produced. */
export interface LoadedFile {
  /** Its real path, which differs from its name if it is a link. */
  readonly path: string;
  /** Every class that was defined, in any project file, in order. */
  readonly classes: readonly object[];
  readonly exports: unknown;
  /** From the configuration. They apply to every class. */
  readonly extensions: readonly ExtensionSource[];
  readonly declared?: DeclaredTests;
  /** Whether any file may use the method, apart from the one that declares it. */
  readonly isUsedElsewhere: (method: MethodQuery) => boolean;
}
