import type { AnyClass, ClassLike } from '../../annotations/types';
import { isExtensionSource, type ExtensionSource } from '../extension';
import { defineTestAnnotation, demand, type Factory, type Marker } from './test-annotation';

export type Lifecycle = 'per-method' | 'per-class';
export type MethodOrder = 'declared' | 'name' | 'order' | 'random';

function readChoice<Choice extends string>(...choices: Choice[]): (value: Choice) => { value: Choice } {
  return (value) => {
    demand(choices.includes(value), `needs one of ${choices.map((choice) => `'${choice}'`).join(', ')}.`);
    return { value };
  };
}

/** Runs a class inside another: its constructor gets the outer instance, and the outer hooks run around its own. */
export const Nested: Factory<'class', { outer: AnyClass }, [outer: ClassLike]> = defineTestAnnotation('Nested', {
  targets: ['class'],
  takesFunction: true,
  read(outer: ClassLike) {
    demand(typeof outer === 'function', 'needs the enclosing class, declared above it, as in @Nested(StackTest).');
    return { outer: outer as AnyClass };
  },
});

/** With `'per-class'`, all tests of a class share one instance, and `@BeforeAll` need not be static. */
export const TestInstance: Factory<'class', { value: Lifecycle }, [lifecycle: Lifecycle]> = defineTestAnnotation(
  'TestInstance',
  { targets: ['class'], inherited: true, read: readChoice<Lifecycle>('per-class', 'per-method') },
);

export const TestMethodOrder: Factory<'class', { value: MethodOrder }, [order: MethodOrder]> = defineTestAnnotation(
  'TestMethodOrder',
  { targets: ['class'], inherited: true, read: readChoice<MethodOrder>('declared', 'name', 'order', 'random') },
);

/** The place of a test under `@TestMethodOrder('order')`, or of a class among its neighbours. Lower runs first. */
export const Order: Factory<'class' | 'method', { value: number }, [position: number]> = defineTestAnnotation('Order', {
  targets: ['class', 'method'],
  read(value: number) {
    demand(Number.isFinite(value), 'needs a number, as in @Order(1).');
    return { value };
  },
});

/** Skips the other tests of its file. Fails the run where `CI` is set. */
export const Only: Marker<'class' | 'method'> = defineTestAnnotation('Only', { targets: ['class', 'method'] });

/** Limits a test or a hook, or each test and hook of a class. The nearest setting wins, and 0 means no limit. */
export const Timeout: Factory<'class' | 'method', { value: number }, [milliseconds: number]> = defineTestAnnotation(
  'Timeout',
  {
    targets: ['class', 'method'],
    inherited: true,
    read(value: number) {
      demand(typeof value === 'number' && value >= 0, 'needs a number of milliseconds, as in @Timeout(2000).');
      return { value };
    },
  },
);

/** Runs a failed test again, on a new instance, up to this many more times. */
export const Retry: Factory<'class' | 'method', { value: number }, [extraAttempts: number]> = defineTestAnnotation(
  'Retry',
  {
    targets: ['class', 'method'],
    inherited: true,
    read(value: number) {
      demand(Number.isInteger(value) && value >= 0, 'needs a whole number of extra attempts, as in @Retry(2).');
      return { value };
    },
  },
);

/** Attaches extensions to a class or a test. On a field, it attaches them to the field's class. */
export const ExtendWith: Factory<
  'class' | 'method' | 'field',
  { extensions: readonly ExtensionSource[] },
  [...extensions: ExtensionSource[]]
> = defineTestAnnotation('ExtendWith', {
  targets: ['class', 'method', 'field'],
  inherited: true,
  repeatable: true,
  takesFunction: true,
  read(...extensions: ExtensionSource[]) {
    demand(
      extensions.length > 0 && extensions.every(isExtensionSource),
      'needs extensions: objects or classes with callbacks such as beforeEach. Check the spelling and the import.',
    );
    return { extensions: Object.freeze(extensions) };
  },
});
