// The decorators that can also be passed to `@suite(...)` and `@test(...)`.
import type { AnyFunction, ClassDecorator, DecoratorFor } from '../annotations/types';
import type { Extension } from '../api/extension';
import { ExtendWith } from '../api/marks/structure';
import { refuseInTestdeck, TestdeckMark, type DeckMark, type Execution } from './marks';

export type DeckTrait = DecoratorFor<'class' | 'method'>;
export type DeckModifier = DeckTrait & ((condition: boolean | undefined) => DeckTrait);

const traits = new WeakSet<object>();

export function isDeckTrait(value: unknown): boolean {
  return traits.has(value as object);
}

function asTrait(decorator: AnyFunction): DeckTrait {
  traits.add(decorator);
  return decorator;
}

export function markingTrait(mark: DeckMark): DeckTrait {
  return asTrait((...site: unknown[]) => (TestdeckMark(mark) as AnyFunction)(...site));
}

function createModifier(execution: Execution): DeckModifier {
  const marking: AnyFunction = markingTrait({ execution });
  return asTrait((...args: unknown[]) => {
    const isCondition = args.length <= 1 && typeof args[0] !== 'function';
    return isCondition ? (args[0] ? marking : markingTrait({})) : marking(...args);
  }) as DeckModifier;
}

/** Skips the other tests of its file. */
export const deckOnly: DeckModifier = createModifier('only');
export const deckSkip: DeckModifier = createModifier('skip');
export const deckPending: DeckModifier = createModifier('pending');

/** Limits a test or a hook, or each test and hook of a suite. */
export function deckTimeout(milliseconds: number): DeckTrait {
  return markingTrait({ timeout: milliseconds });
}

/** Runs a failed test again, up to this many more times. */
export function deckRetries(count: number): DeckTrait {
  return markingTrait({ retries: count });
}

/** Accepted, but without effect: in Mocha it only colours a duration. */
export function deckSlow(_milliseconds: number): DeckTrait {
  return markingTrait({});
}

const skippingAfterFailure: Extension = {
  condition: ({ classStore }) =>
    classStore.get(skippingAfterFailure) ? { skip: 'an earlier test failed' } : undefined,
  afterEach({ classStore, errors }) {
    const hasFailed = errors.some((error) => (error as Error | undefined)?.name !== 'AssumptionError');
    classStore.set(skippingAfterFailure, hasFailed);
  },
};

/** Skips the rest of a suite once a test has failed. */
export const deckSkipOnError: ClassDecorator = asTrait((...site: unknown[]) =>
  (ExtendWith(skippingAfterFailure) as AnyFunction)(...site),
);

/** Not supported: a custom trait works on Mocha's own objects. */
export function deckTrait(_apply: AnyFunction): never {
  return refuseInTestdeck('trait()', 'Write an extension, and attach it with @ExtendWith.');
}
