import type { AnyClass } from '../../annotations/types';
import type { ClassOf } from '../matching/matchers';
import { createMock } from './mock-object';
import { isMock } from '../registry';
import { shapeOfClass } from './shapes';
import { createSpy } from './spy-object';

/** Makes a mock that also satisfies `instanceof`. */
export function mock<Mocked extends object>(type: ClassOf<Mocked>, values?: Partial<Mocked>): Mocked;
/**
 * Makes a mock of an interface or a function type. `name` is what messages call it; `values` are its plain properties.
 *
 * @example
 * const gateway = mock<PaymentGateway>('gateway', { currency: 'EUR' });
 */
export function mock<Mocked extends object>(name?: string, values?: Partial<Mocked>): Mocked;
export function mock<Mocked extends object>(values: Partial<Mocked>): Mocked;
export function mock(...args: [first?: unknown, values?: object]): object {
  const [first, values] = args;
  if (args.length === 1 && typeof first !== 'string' && Object(first) !== first) {
    throw new TypeError(`mock() takes a class, a name or values, but got ${String(first)}. Check the class's import.`);
  }
  if (typeof first === 'function')
    return Object.assign(createMock(first.name, shapeOfClass(first as AnyClass)), values);
  if (typeof first === 'string') return Object.assign(createMock(first), values);
  return Object.assign(createMock('mock'), first, values);
}

export function spyNamed<Real extends object>(name: string | undefined, real: Real): Real {
  if (Object(real) !== real)
    throw new TypeError(`A spy needs a real object or function to wrap, but got ${String(real)}.`);
  if (isMock(real)) return real;
  const named = (typeof real === 'function' ? (real as object) : real.constructor) as { name?: string } | undefined;
  return createSpy(name ?? (named?.name && named.name !== 'Object' ? named.name : 'spy'), real);
}

/** Wraps a real object or function. Its calls are recorded, and run for real unless they are stubbed. */
export function spy<Real extends object>(real: Real): Real {
  return spyNamed(undefined, real);
}
