import type { AnnotationType, ClassDecorator, MethodDecorator } from '../../annotations/types';
import type { Extension, RowContext } from '../../api/extension';
import { finiteSources, RowSource, type RowSourceCheck } from '../../api/marks/row-source';
import { ExtendWith } from '../../api/marks/structure';
import { defineTestAnnotation, type Marker } from '../../api/marks/test-annotation';

/** A source that compiles only on a class, or on a method whose first parameter takes `Value`. */
export type SourceOf<Value> = AnnotationType<object> & ClassDecorator & MethodDecorator<(value: Value) => unknown>;

interface RowSourceOptions<Values, Args extends unknown[]> {
  /** It runs the user's code, which may need what a `@BeforeAll` prepares. */
  callsFunction?: boolean;
  read?: (...args: Args) => Values;
  /** Gives what discovery should report as misuse. */
  check?: (values: Values, ...subject: Parameters<RowSourceCheck>) => string | undefined;
  rows: (values: Values, context: RowContext) => ReturnType<NonNullable<Extension['rows']>>;
}

/** Each use gets an extension of its own, so that rows come in the order in which their sources are written. */
export function defineRowSource<Values = object, Args extends unknown[] = []>(
  name: string,
  { callsFunction = false, read, check, rows }: RowSourceOptions<Values, Args>,
): Marker<'class' | 'method', Values, Args> {
  const extensionFor = (values: Values): Extension => {
    const extension: Extension = { eager: !callsFunction, rows: (context) => rows(values, context) };
    if (!callsFunction) finiteSources.add(extension);
    return extension;
  };
  return defineTestAnnotation(name, {
    targets: ['class', 'method'],
    repeatable: true,
    takesFunction: read !== undefined,
    read,
    composes: (values) => [
      check ? RowSource((...subject: Parameters<RowSourceCheck>) => check(values, ...subject)) : RowSource,
      ExtendWith(extensionFor(values)),
    ],
  });
}
