import type { AnnotationType, AnyFunction, Target } from './types';

export type MemberValues = Readonly<Record<string, unknown>>;

export interface Definition {
  readonly annotation: AnnotationType<MemberValues>;
  readonly name: string;
  readonly targets: readonly Target[];
  readonly inherited: boolean;
  readonly repeatable: boolean;
  readonly retained: boolean;
  readonly composes: (values: MemberValues) => readonly AnnotationType[];
  /** Turns the arguments of `@A(...)` into frozen values, or throws. */
  readonly readArguments: (args: readonly unknown[]) => MemberValues;
  /** Whether one function as the only argument is the class of a bare legacy decorator, not a value. */
  readonly takesFunctionAsClass: (argument: AnyFunction, annotation: AnyFunction) => boolean;
  /** Record misuse on the class instead of throwing. */
  readonly defersProblems: boolean;
}

/** An annotation together with its values, or with the reason why it has none. */
export interface Filled {
  readonly definition: Definition;
  readonly values: MemberValues;
  readonly problem?: string;
}

/** How to get from an annotation, bare or called, to its definition and values. */
const fillers = new WeakMap<object, () => Filled>();
const definitions = new WeakMap<object, Definition>();

export function registerAnnotation(decorator: object, definition: Definition, fill: () => Filled): void {
  definitions.set(decorator, definition);
  fillers.set(decorator, fill);
}

export function filledOf(candidate: unknown): Filled | undefined {
  return typeof candidate === 'function' ? fillers.get(candidate)?.() : undefined;
}

export function definitionOf(annotation: unknown): Definition {
  const definition = typeof annotation === 'function' ? definitions.get(annotation) : undefined;
  if (definition) return definition;
  const given = typeof annotation === 'function' ? `the function ${annotation.name}` : typeof annotation;
  throw new TypeError(`Expected an annotation made by defineAnnotation, but got ${given}.`);
}
