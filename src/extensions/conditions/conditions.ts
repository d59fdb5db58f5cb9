import type { ExtensionContext } from '../../api/extension';
import { demand, type Factory, type Marker } from '../../api/marks/test-annotation';
import { defineCondition, type Conditional } from './define-condition';

/** Skips a test, or all tests of a class. A subclass of a disabled class still runs. */
export const Disabled: Marker<Conditional, { reason?: string }, [reason?: string]> = defineCondition('Disabled', {
  read(reason?: string) {
    demand(reason === undefined || typeof reason === 'string', 'takes a reason as text. For a test, use @DisabledIf.');
    return { reason };
  },
  reasonToSkip: ({ reason }) => reason || 'disabled',
});

type Question = (context: ExtensionContext) => unknown;
type QuestionAnnotation = Factory<
  Conditional,
  { condition: Question; reason?: string },
  [condition: Question, reason?: string]
>;

function defineQuestion(name: string, skipsWhen: boolean): QuestionAnnotation {
  return defineCondition(name, {
    callsFunction: true,
    read(condition: Question, reason?: string) {
      const isValid = typeof condition === 'function' && (reason === undefined || typeof reason === 'string');
      demand(isValid, `needs a function and optionally a reason, as in @${name}(() => isOnline, 'why').`);
      return { condition, reason };
    },
    async reasonToSkip({ condition, reason }, context) {
      if (Boolean(await condition(context)) !== skipsWhen) return undefined;
      return reason || `the condition of @${name} is ${skipsWhen}`;
    },
  });
}

/** Runs only if the function, which may be async, gives a truthy value. On a method, it is asked after `@BeforeAll`. */
export const EnabledIf: QuestionAnnotation = defineQuestion('EnabledIf', false);

/** Skips if the function, which may be async, gives a truthy value. On a method, it is asked after `@BeforeAll`. */
export const DisabledIf: QuestionAnnotation = defineQuestion('DisabledIf', true);

function wholeMatchOf(pattern: string): RegExp {
  try {
    return new RegExp(`^(?:${pattern})$`);
  } catch (error) {
    throw new TypeError(`needs a valid pattern, but ${pattern} is no regular expression. Correct it.`, {
      cause: error,
    });
  }
}

/** Runs only if the variable is set and not empty, or matches the pattern. A string must match the whole value. */
export const EnabledIfEnv: Factory<
  Conditional,
  { name: string; pattern?: RegExp },
  [name: string, pattern?: string | RegExp]
> = defineCondition('EnabledIfEnv', {
  read(name: string, pattern?: string | RegExp) {
    const isPattern = pattern === undefined || typeof pattern === 'string' || pattern instanceof RegExp;
    demand(
      typeof name === 'string' && name !== '' && isPattern,
      "needs a variable's name and optionally a pattern, as in @EnabledIfEnv('STAGE', /^ci/).",
    );
    return { name, pattern: typeof pattern === 'string' ? wholeMatchOf(pattern) : pattern };
  },
  reasonToSkip({ name, pattern }) {
    const value = process.env[name];
    if (value === undefined || (value === '' && !pattern)) return `the environment variable ${name} is not set`;
    // The value is left out of the reason, because it may be a secret.
    return pattern && value.search(pattern) < 0
      ? `the environment variable ${name} does not match ${pattern}`
      : undefined;
  },
});
