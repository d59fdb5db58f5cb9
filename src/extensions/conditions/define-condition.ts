import { getAnnotationsByType } from '../../annotations/reflect';
import type { Extension, ExtensionContext } from '../../api/extension';
import { ExtendWith } from '../../api/marks/structure';
import { defineTestAnnotation, type Marker } from '../../api/marks/test-annotation';

export type Conditional = 'class' | 'method';

interface ConditionOptions<Values, Args extends unknown[]> {
  /** It runs the user's code, which may need what a `@BeforeAll` prepares. */
  callsFunction?: boolean;
  read: (...args: Args) => Values;
  reasonToSkip: (values: Values, context: ExtensionContext) => string | undefined | Promise<string | undefined>;
}

/**
 * An extension is asked about every class and method in its scope. Reading the annotation back from the element in
 * question is what makes a condition count once, and only where it stands.
 */
export function defineCondition<Values, Args extends unknown[]>(
  name: string,
  { callsFunction = false, read, reasonToSkip }: ConditionOptions<Values, Args>,
): Marker<Conditional, Values, Args> {
  const extension: Extension = {
    eager: !callsFunction,
    async condition(context) {
      for (const values of getAnnotationsByType<Values>(annotation, context.testClass, context.methodName)) {
        const skip = await reasonToSkip(values, context);
        if (skip !== undefined) return { skip };
      }
      return undefined;
    },
  };
  const annotation: Marker<Conditional, Values, Args> = defineTestAnnotation(name, {
    targets: ['class', 'method'],
    repeatable: true,
    takesFunction: callsFunction,
    read,
    composes: () => [ExtendWith(extension)],
  });
  return annotation;
}
