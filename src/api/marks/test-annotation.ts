import { defineAnnotation } from '../../annotations/define';
import { isCalledAsLegacyDecorator } from '../../annotations/site';
import type { AnnotationType, AnyFunction, Applied, Target } from '../../annotations/types';

/** An annotation that works both bare and called. */
export type Marker<Targets extends Target, Values = object, Args extends unknown[] = []> = Applied<Values, Targets> &
  ((...args: Args) => Applied<Values, Targets>);

/** An annotation that must be called. */
export type Factory<Targets extends Target, Values, Args extends unknown[]> = AnnotationType<Values> &
  ((...args: Args) => Applied<Values, Targets>);

interface TestAnnotationOptions<Targets extends Target, Values, Args extends unknown[]> {
  targets: readonly Targets[];
  inherited?: boolean;
  repeatable?: boolean;
  /** Its one argument can be a function or a class, so it cannot stand bare on a class. */
  takesFunction?: boolean;
  /** Checks the arguments and names them. Refuse bad ones with `demand`. */
  read?: (...args: Args) => Values;
  composes?: (values: Values) => readonly AnnotationType[];
}

/** Completes the sentence "@Name ..." when the condition does not hold. */
export function demand(condition: boolean, complaint: string): asserts condition {
  if (!condition) throw new TypeError(complaint);
}

function readNothing(...args: unknown[]): object {
  demand(args.length === 0, 'takes no arguments. Remove them; to name a test, use @DisplayName.');
  return {};
}

/**
 * Defines one of the runner's annotations. They take positional arguments, as Java's do, and their misuse is kept
 * for discovery to report all at once.
 */
export function defineTestAnnotation<Targets extends Target, Values = object, Args extends unknown[] = []>(
  name: string,
  { read, takesFunction = false, ...options }: TestAnnotationOptions<Targets, Values, Args>,
): Marker<Targets, Values, Args> {
  const readArguments = (args: readonly unknown[]): unknown => {
    try {
      return Object.freeze(((read ?? readNothing) as AnyFunction)(...args));
    } catch (error) {
      throw new TypeError(`@${name} ${(error as Error).message}`, { cause: error });
    }
  };
  // A function that is given by mistake, as in `@Shared(fn)`, must reach `read`, which says what is wanted.
  const takesFunctionAsClass = (_: unknown, annotation: AnyFunction): boolean =>
    !takesFunction &&
    ((options.targets as readonly Target[]).includes('class') || isCalledAsLegacyDecorator(annotation));
  const behaviour = { readArguments, takesFunctionAsClass, defersProblems: true };
  return defineAnnotation(name, { ...options, behaviour } as object) as unknown as Marker<Targets, Values, Args>;
}
