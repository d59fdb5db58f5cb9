import { getDeclaredAnnotations, valuesIn } from '../annotations/reflect';
import type { AnnotationUse, ClassLike } from '../annotations/types';
import { defineTestAnnotation } from '../api/marks/test-annotation';

export type Execution = 'only' | 'skip' | 'pending';

export interface ParamsRow {
  readonly value: unknown;
  readonly name?: string;
  readonly execution?: Execution;
}

/** What one of testdeck's decorators says about a class or a method. */
export interface DeckMark {
  readonly isTest?: boolean;
  readonly name?: string;
  readonly execution?: Execution;
  readonly timeout?: number;
  readonly retries?: number;
  readonly row?: ParamsRow;
  readonly naming?: (value: unknown) => string;
}

export interface DeckSettings extends DeckMark {
  readonly rows: readonly ParamsRow[];
}

/** Kept as an annotation, since the kit knows both dialects. Only `@suite` turns it into something that runs. */
export const TestdeckMark = defineTestAnnotation('test', {
  targets: ['class', 'method'],
  repeatable: true,
  read: (mark: DeckMark) => mark,
});

/** Where marks disagree, the first wins: it is the one that testdeck applies last. */
export function deckSettingsIn(uses: readonly AnnotationUse[]): DeckSettings {
  const marks = valuesIn<DeckMark>(uses, TestdeckMark);
  const given = marks.toReversed().flatMap((mark) => Object.entries(mark).filter(([, value]) => value !== undefined));
  return { ...Object.fromEntries(given), rows: marks.flatMap(({ row }) => row ?? []) };
}

export function deckSettingsOf(lineage: readonly ClassLike[]): DeckSettings {
  return deckSettingsIn(lineage.flatMap((level) => getDeclaredAnnotations(level)));
}

export function refuseInTestdeck(what: string, remedy: string): never {
  throw new Error(`${what} is not supported by annot-test's testdeck layer. ${remedy}`);
}
