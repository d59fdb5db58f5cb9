import { ALL_TARGETS, createAnnotation, type Behaviour } from './create-annotation';
import { filledOf, type MemberValues } from './definition';
import { isPlainObject, MemberSet } from './members';
import { isCalledAsLegacyDecorator } from './site';
import type { Annotation, AnnotationOptions, Target } from './types';

type AllOptions = AnnotationOptions<MemberValues> & {
  defaults?: MemberValues;
  required?: readonly string[];
  /** For the runner's own annotations, which take positional arguments and report misuse all at once. */
  behaviour?: Behaviour;
};

const OPTION_NAMES = ['targets', 'defaults', 'required', 'inherited', 'repeatable', 'retention', 'composes'];

function checkOptions(name: string, options: AllOptions): void {
  if (typeof name !== 'string' || name === '') throw new TypeError('defineAnnotation needs a name, such as "Table".');
  const refuse = (reason: string): never => {
    throw new TypeError(`defineAnnotation('${name}'): ${reason}`);
  };
  if (!isPlainObject(options)) refuse("its options must be an object, such as { targets: ['class'] }.");
  const unknown = Object.keys(options).find((option) => !OPTION_NAMES.includes(option) && option !== 'behaviour');
  if (unknown) refuse(`there is no option '${unknown}'. The options are: ${OPTION_NAMES.join(', ')}.`);

  const { targets = ALL_TARGETS, required = [], retention = 'runtime', composes = [] } = options;
  if (!Array.isArray(targets) || targets.length === 0 || !targets.every((target) => ALL_TARGETS.includes(target))) {
    refuse(`targets must list one or more of: ${ALL_TARGETS.join(', ')}.`);
  }
  if (!Array.isArray(required) || required.some((member) => typeof member !== 'string')) {
    refuse('required must list the names of members.');
  }
  if (!isPlainObject(options.defaults ?? {})) refuse('defaults must be an object with a default for each member.');
  for (const flag of ['inherited', 'repeatable'] as const) {
    if (typeof (options[flag] ?? false) !== 'boolean') refuse(`${flag} must be true or false.`);
  }
  if (retention !== 'runtime' && retention !== 'source') refuse("retention must be 'runtime' or 'source'.");
  if (typeof composes !== 'function' && !(Array.isArray(composes) && composes.every(filledOf))) {
    refuse('composes must list annotations made by defineAnnotation.');
  }
}

function memberBehaviour(name: string, { defaults = {}, required = [], targets = ALL_TARGETS }: AllOptions): Behaviour {
  const members = new MemberSet(name, defaults, required);
  const mayStandBareOnClass = required.length === 0 && targets.includes('class');
  const { valueKind } = members;
  const takesClassAsValue = valueKind === 'function' || (valueKind === 'unknown' && !mayStandBareOnClass);
  return {
    readArguments: (args) => members.read(args),
    takesFunctionAsClass(argument, annotation) {
      if (filledOf(argument) || argument.prototype === undefined) return false;
      if (!takesClassAsValue) return true;
      if (!isCalledAsLegacyDecorator(annotation)) return false;
      // Where it could not stand bare on a class in any case, applying it gives the reason.
      if (!mayStandBareOnClass) return true;
      throw new TypeError(`@${name} takes a class, so it cannot stand bare on ${argument.name}. Write @${name}().`);
    },
    defersProblems: false,
  };
}

/** A required member that has no entry in `defaults` to show its type can be anything. */
type WithRequired<Defaults, Required extends string> = [Exclude<Required, keyof Defaults>] extends [never]
  ? Defaults
  : Defaults & Record<Exclude<Required, keyof Defaults>, unknown>;

/**
 * Defines an annotation. Its members are the keys of `defaults` and the names in `required`.
 *
 * @example
 * const Table = defineAnnotation('Table', { targets: ['class'], defaults: { value: '', schema: 'public' } });
 *
 * @Table('member')
 * class Member {}
 */
export function defineAnnotation<
  Defaults extends object = Record<never, never>,
  Targets extends Target = Target,
  Required extends string = never,
>(
  name: string,
  options?: AnnotationOptions<NoInfer<WithRequired<Defaults, Required>>, Targets> & {
    /** Each member with its default. For a required member, the value only shows its type. */
    defaults?: Defaults;
    /** Members that every use must give. */
    required?: readonly Required[];
  },
): Annotation<WithRequired<Defaults, Required>, Targets, Required>;
/** With the members' type spelled out, required members need no entry in `defaults`. */
export function defineAnnotation<
  Members extends object,
  Targets extends Target = Target,
  Required extends keyof Members = never,
>(
  name: string,
  options: AnnotationOptions<Members, Targets> & { defaults?: Partial<Members>; required: readonly (keyof Members)[] },
): Annotation<Members, Targets, Required>;
export function defineAnnotation(name: string, untypedOptions: object = {}): unknown {
  const options = untypedOptions as AllOptions;
  checkOptions(name, options);
  return createAnnotation(name, options, options.behaviour ?? memberBehaviour(name, options));
}
