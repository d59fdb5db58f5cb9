import type { AnyClass } from '../../annotations/types';
import { activeTestContext } from '../../api/current-test';
import { isMock } from '../marks';
import type { ClassOf } from '../matching/matchers';
import { createMock } from './mock-object';
import { findState } from '../recording/registry';
import { complaintAbout, type MockOptions } from './answers';
import { shapeOfClass } from './shapes';
import { spyInPlace } from './spy-in-place';
import { createSpy } from './spy-object';

/** Makes a mock that also satisfies `instanceof`. */
export function mock<Mocked extends object>(
  type: ClassOf<Mocked>,
  values?: Partial<Mocked>,
  options?: MockOptions,
): Mocked;
/**
 * Makes a mock of an interface or a function type. `name` is what messages call it; `values` are its plain properties.
 *
 * @example
 * const gateway = mock<PaymentGateway>('gateway', { currency: 'EUR' });
 */
export function mock<Mocked extends object>(name?: string, values?: Partial<Mocked>, options?: MockOptions): Mocked;
export function mock<Mocked extends object>(values: Partial<Mocked>): Mocked;
export function mock(...args: [first?: unknown, values?: object, options?: MockOptions]): object {
  const [first, values, options] = args;
  const complaint = options === undefined ? undefined : complaintAbout(options);
  if (complaint) throw new TypeError(`mock() ${complaint}`);
  const answers = options?.answers;
  if (args.length === 1 && typeof first !== 'string' && Object(first) !== first) {
    throw new TypeError(`mock() takes a class, a name or values, but got ${String(first)}. Check the class's import.`);
  }
  if (typeof first === 'function')
    return Object.assign(createMock(first.name, shapeOfClass(first as AnyClass), answers), values);
  if (typeof first === 'string') return Object.assign(createMock(first, {}, answers), values);
  return Object.assign(createMock('mock', {}, answers), first, values);
}

function nameOf(real: object): string {
  const named = (typeof real === 'function' ? real : real.constructor) as { name?: string } | undefined;
  const tag = (real as { [Symbol.toStringTag]?: string })[Symbol.toStringTag];
  return named?.name && named.name !== 'Object' ? named.name : (tag ?? 'spy');
}

export function spyNamed<Real extends object>(name: string | undefined, real: Real): Real {
  if (Object(real) !== real)
    throw new TypeError(`A spy needs a real object or function to wrap, but got ${String(real)}.`);
  if (isMock(real)) return real;
  return createSpy(name ?? nameOf(real), real);
}

/** Wraps a real object or function. Its calls are recorded, and run for real unless they are stubbed. */
export function spy<Real extends object>(real: Real): Real {
  return spyNamed(undefined, real);
}

/**
 * Like `spy`, but changes the object itself until the test ends, so that all code that holds it is seen. Returns it.
 *
 * @example
 * doReturn(7).when(spyOn(Ids)).next();
 */
export function spyOn<Real extends object>(real: Real): Real;
export function spyOn(real: object, ...more: unknown[]): object {
  if (Object(real) !== real) throw new TypeError(`spyOn needs an object or a class, but got ${String(real)}.`);
  if (more.length > 0)
    throw new TypeError(
      `spyOn takes the object alone. Then stub a method: doReturn(value).when(object).${String(more[0])}().`,
    );
  const context = activeTestContext();
  if (!context) throw new Error('spyOn lasts until the test ends, so call it from a test or a @BeforeEach method.');
  context.runAlone();
  if (!findState(real)) spyInPlace(nameOf(real), real, context.store);
  return real;
}
