import { applyAnnotation } from './apply';
import { registerAnnotation, type Definition, type Filled, type MemberValues } from './definition';
import { offerForInterception } from './intercept';
import { readSite, type Site } from './site';
import type { AnnotationOptions, AnnotationType, AnyFunction, Target } from './types';

export const ALL_TARGETS: readonly Target[] = ['class', 'method', 'field', 'accessor', 'parameter'];

export type Behaviour = Pick<Definition, 'readArguments' | 'takesFunctionAsClass' | 'defersProblems'>;

let evaluations = 0;

function fill(definition: Definition, args: readonly unknown[]): Filled {
  try {
    return { definition, values: definition.readArguments(args) };
  } catch (error) {
    return { definition, values: {}, problem: (error as Error).message };
  }
}

function decorate(filled: Filled, site: Site, args: readonly unknown[], evaluatedAt?: number): unknown {
  const uses = applyAnnotation(filled, site, evaluatedAt);
  return site.kind === 'method' && !filled.definition.defersProblems
    ? offerForInterception(uses, site, args)
    : undefined;
}

function createApplied(filled: Filled): AnyFunction {
  const { definition, problem } = filled;
  if (problem && !definition.defersProblems) throw new TypeError(problem);
  let evaluatedAt: number | undefined = ++evaluations;
  const applied = (...args: unknown[]): unknown => {
    const site = readSite(args);
    if (!site) throw new TypeError(`@${definition.name}(...) is a decorator. Write it before a class or a member.`);
    const result = decorate(filled, site, args, evaluatedAt);
    // One that is kept in a variable and used again says nothing about the order of its later sites.
    evaluatedAt = undefined;
    return result;
  };
  registerAnnotation(applied, definition, () => filled);
  return applied;
}

/** Makes the function that works both as a bare decorator and as a decorator factory. */
export function createAnnotation(
  name: string,
  options: AnnotationOptions<MemberValues>,
  behaviour: Behaviour,
): AnnotationType<MemberValues> {
  let bare: Filled | undefined;
  const fillBare = (): Filled => (bare ??= fill(definition, []));

  const annotation = (...args: unknown[]): unknown => {
    // Compilers pass a member's decorator a context or three arguments, so `@A(fn, 'text')` is no static field.
    const mayBeDecorating =
      typeof args[0] === 'function'
        ? args.length === 3 || typeof args[1] === 'object' || takesAsClass(args[0] as AnyFunction, annotation)
        : args.length !== 1;
    const site = mayBeDecorating ? readSite(args) : undefined;
    return site ? decorate(fillBare(), site, args) : createApplied(fill(definition, args));
  };
  Object.defineProperty(annotation, 'name', { value: name });

  const { composes = [] } = options;
  const takesAsClass = behaviour.takesFunctionAsClass;
  const definition: Definition = {
    ...behaviour,
    annotation: annotation as unknown as AnnotationType<MemberValues>,
    name,
    targets: options.targets ?? ALL_TARGETS,
    inherited: options.inherited ?? false,
    repeatable: options.repeatable ?? false,
    retained: options.retention !== 'source',
    composes: typeof composes === 'function' ? composes : () => composes,
  };
  registerAnnotation(annotation, definition, fillBare);
  return definition.annotation;
}
