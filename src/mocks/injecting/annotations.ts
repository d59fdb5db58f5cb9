import type { AnyClass } from '../../annotations/types';
import { ExtendWith } from '../../api/structure';
import { defineTestAnnotation, demand, type Factory, type Marker } from '../../api/test-annotation';
import type { Extension } from '../../api/extension';
import type { ClassOf } from '../matching/matchers';
import { fillMockFields } from './mock-fields';

const mockExtension: Extension = { beforeEach: (context) => fillMockFields(context) };

const asMockField = { targets: ['field'], composes: () => [ExtendWith(mockExtension)] } as const;

function readClass(...args: [type?: ClassOf<unknown>]): { type?: AnyClass } {
  const complaint = 'takes a class or nothing. An interface needs no argument; if it is a class, check its import.';
  demand(args.length === 0 || typeof args[0] === 'function', complaint);
  return { type: args[0] as AnyClass | undefined };
}

type WithOptionalClass = Marker<'field', { type?: AnyClass }, [type?: ClassOf<unknown>]>;

/** Gives a field a new mock for each test. With a class, the mock also satisfies `instanceof`. */
export const Mock: WithOptionalClass = defineTestAnnotation('Mock', {
  ...asMockField,
  takesFunction: true,
  read: readClass,
});

/** Wraps the field's own value in a new spy for each test. */
export const Spy: Marker<'field'> = defineTestAnnotation('Spy', asMockField);

/** Gives a field a new `ArgumentCaptor` for each test. */
export const Captor: Marker<'field'> = defineTestAnnotation('Captor', asMockField);

/** Builds the class that the field's type names, or the one given, from the test's mocks and spies. */
export const InjectMocks: WithOptionalClass = defineTestAnnotation('InjectMocks', {
  ...asMockField,
  takesFunction: true,
  read: readClass,
});

/**
 * During each test, project code that imports the module gets the mock in this field.
 *
 * @example
 * @MockModule('./mailer') mailer!: typeof import('./mailer');
 */
export const MockModule: Factory<'field', { specifier: string }, [specifier: string]> = defineTestAnnotation(
  'MockModule',
  {
    ...asMockField,
    read(specifier: string) {
      demand(typeof specifier === 'string' && specifier !== '', "needs a module, as in @MockModule('./mailer').");
      return { specifier };
    },
  },
);
