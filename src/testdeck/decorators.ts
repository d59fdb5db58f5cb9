import { readSite } from '../annotations/site';
import type { AnyClass, AnyFunction, ClassDecorator, MethodDecorator } from '../annotations/types';
import { adaptSuite } from './adapt';
import type { DeckMark, Execution } from './marks';
import { isDeckTrait, markingTrait } from './traits';

type Forms<Decorator> = Decorator & {
  (name: string, ...traits: AnyFunction[]): Decorator;
  (...traits: AnyFunction[]): Decorator;
};

type WithExecutions<Form> = Form & Record<Execution, Form>;

function withExecutions<Form>(create: (execution?: Execution) => AnyFunction): WithExecutions<Form> {
  const variants = { only: create('only'), skip: create('skip'), pending: create('pending') };
  return Object.assign(create(), variants) as WithExecutions<Form>;
}

/** Makes a decorator that works bare, called, and called with a name and traits. */
function createForms(kind: 'suite' | 'test', mark: DeckMark, finish?: (site: unknown[]) => void): AnyFunction {
  const decorate = (site: unknown[], name?: string, traits: unknown[] = []): void => {
    for (const trait of [...traits, markingTrait({ ...mark, name })]) (trait as AnyFunction)(...site);
    finish?.(site);
  };
  // A decorator takes a class, or a target and a name. Mocha's callback takes nothing, or `done`.
  const isCallback = (value: unknown): boolean =>
    !isDeckTrait(value) && (value as AnyFunction).length < (kind === 'suite' ? 1 : 2);

  return (...args: unknown[]) => {
    const isBare = !isDeckTrait(args[0]) && (kind === 'suite' || args.length > 1) && readSite(args);
    if (isBare) return decorate(args);
    const name = typeof args[0] === 'string' ? args[0] : undefined;
    const traits = args.slice(name === undefined ? 0 : 1);
    if (name !== undefined && traits.length === 1 && isCallback(traits[0])) {
      const declare = Reflect.get(globalThis, kind === 'suite' ? 'describe' : 'it') as WithExecutions<AnyFunction>;
      return (mark.execution ? declare[mark.execution === 'only' ? 'only' : 'skip'] : declare)(name, traits[0]);
    }
    return (...site: unknown[]) => decorate(site, name, traits);
  };
}

function finishSuite([type, context]: unknown[]): void {
  // Under standard decorators, what the members' decorators recorded is tied to the class only once it is complete.
  if (!context) return adaptSuite(type as AnyClass);
  (context as ClassDecoratorContext).addInitializer(function () {
    adaptSuite(this);
  });
}

/** Marks a class as a suite. Its `before` and `after` methods, static or not, are its hooks. */
export const deckSuite: WithExecutions<Forms<ClassDecorator>> = withExecutions((execution) =>
  createForms('suite', { execution }, finishSuite),
);

/** Marks a method of a suite, or of its base class, as a test. */
export const deckTest: WithExecutions<Forms<MethodDecorator>> = withExecutions((execution) =>
  createForms('test', { isTest: true, execution }),
);

type ParamsForm = (value: unknown, name?: string) => MethodDecorator;

/* eslint-disable-next-line @typescript-eslint/no-explicit-any -- the function's parameter is seldom declared */
type Naming = (value: any) => string;

/** Runs a method once with this value. It can stand several times. */
export const deckParams: WithExecutions<ParamsForm> & { naming(naming: Naming): MethodDecorator } = Object.assign(
  withExecutions<ParamsForm>(
    (execution) => (value: unknown, name?: string) => markingTrait({ isTest: true, row: { value, name, execution } }),
  ),
  { naming: (naming: Naming) => markingTrait({ naming }) },
);
