import type { AnyClass } from '../../annotations/types';
import { ExtendWith } from '../../api/marks/structure';
import { defineTestAnnotation, demand, type Factory, type Marker } from '../../api/marks/test-annotation';
import type { Extension } from '../../api/extension';
import type { ClassOf } from '../matching/matchers';
import { complaintAbout, type MockOptions } from '../making/answers';
import { isPlainObject } from '../../annotations/members';
import type { PlainValues } from './inject';
import { classMocksIn, isolateClassMocks } from './class-mocks';
import type { FieldAnnotations, FieldValues } from './field';
import { fillMockFields, fillStaticFields } from './mock-fields';

const mockExtension: Extension = {
  beforeAll: (context) => fillStaticFields(context, annotations),
  // A static mock is one object, whose calls and stubs are set aside for each test.
  runsAlone: ({ classStore }) => classMocksIn(classStore) !== undefined,
  prepareTest: isolateClassMocks,
  beforeEach: (context) => fillMockFields(context, annotations),
};

const asMockField = { targets: ['field'], composes: () => [ExtendWith(mockExtension)] } as const;

type ClassAnd<Details> = [type?: ClassOf<unknown>, details?: Details] | [details: Details];

/** `what` names the details in a message. */
function readClassAnd<Details extends object>(
  args: ClassAnd<Details>,
  what: string,
): { type?: AnyClass; details?: Details } {
  const [type, details] = isPlainObject(args[0]) ? [undefined, ...args] : args;
  const isClassMissing = args.length > 0 && !isPlainObject(args[0]) && typeof type !== 'function';
  demand(
    !isClassMissing,
    `takes a class, ${what}, both or nothing. An interface needs no argument; if it is a class, check its import.`,
  );
  demand(
    args.length <= (type ? 2 : 1) && (details === undefined || isPlainObject(details)),
    `takes ${what} as one object, after the class if there is one.`,
  );
  return { type: type as AnyClass | undefined, details: details as Details | undefined };
}

/**
 * Gives a field a new mock for each test, and a static field one for its class. With a class, the mock also satisfies
 * `instanceof`.
 *
 * @example
 * @Mock({ answers: 'empty' }) orders!: Orders;
 */
export const Mock: Marker<'field', FieldValues['Mock'], ClassAnd<MockOptions>> = defineTestAnnotation('Mock', {
  ...asMockField,
  takesFunction: true,
  read(...args: ClassAnd<MockOptions>): FieldValues['Mock'] {
    const { type, details } = readClassAnd(args, 'options');
    const complaint = details && complaintAbout(details);
    demand(complaint === undefined, complaint!);
    return { type, ...details };
  },
});

/** Wraps the field's own value in a new spy for each test. */
export const Spy: Marker<'field'> = defineTestAnnotation('Spy', asMockField);

/** Gives a field a new `ArgumentCaptor` for each test. */
export const Captor: Marker<'field'> = defineTestAnnotation('Captor', asMockField);

/**
 * Builds the class that the field's type names, or the one given, from the test's mocks and spies, and from plain
 * values by the names of their parameters.
 *
 * @example
 * @InjectMocks({ url: 'db://test' }) orders!: OrderService;
 */
export const InjectMocks: Marker<'field', FieldValues['InjectMocks'], ClassAnd<PlainValues>> = defineTestAnnotation(
  'InjectMocks',
  {
    ...asMockField,
    takesFunction: true,
    read(...args: ClassAnd<PlainValues>): FieldValues['InjectMocks'] {
      const { type, details: values } = readClassAnd(args, 'values');
      return values ? { type, values } : { type };
    },
  },
);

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
    composes: () => [ExtendWith(mockExtension, { runsAlone: () => true })],
    read(specifier: string) {
      demand(typeof specifier === 'string' && specifier !== '', "needs a module, as in @MockModule('./mailer').");
      return { specifier };
    },
  },
);

const annotations: FieldAnnotations = { Mock, Spy, Captor, InjectMocks, MockModule };
