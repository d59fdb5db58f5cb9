import type { InjectionToken } from '@nestjs/common';
import { isPlainObject } from '../annotations/members';
import { ExtendWith } from '../api/marks/structure';
import { defineTestAnnotation, demand, type Factory, type Marker } from '../api/marks/test-annotation';
import { complaintAbout, type MockOptions } from '../mocks/making/answers';
import { createNestExtension } from './extension';
import type { FieldValues } from './fields';
import { readNestOptions, readToken, type NestTestOptions } from './options';

type MockArguments = [token?: InjectionToken, options?: MockOptions] | [options: MockOptions];

const composes = (): ReturnType<typeof ExtendWith>[] => [ExtendWith(extension)];

/**
 * Starts a NestJS application for each test, and closes it afterwards. A class that is `@TestInstance('per-class')`, or
 * has a static `@Autowired` or `@MockProvider`, gets one for all its tests.
 *
 * @example
 * @NestTest({ imports: [AppModule], configure: (app) => app.setGlobalPrefix('api') })
 */
export const NestTest: Factory<'class', NestTestOptions, [options: NestTestOptions]> = defineTestAnnotation(
  'NestTest',
  { targets: ['class'], inherited: true, read: readNestOptions, composes },
);

/**
 * Fills a field from the application, by its declared type or by a token. `INestApplication` gives the application.
 *
 * @example
 * @Autowired users!: UserService;
 */
export const Autowired: Marker<'field', FieldValues, [token?: InjectionToken]> = defineTestAnnotation('Autowired', {
  targets: ['field'],
  takesFunction: true,
  read(...args: [token?: InjectionToken]): FieldValues {
    demand(args.length <= 1, 'takes one token, or nothing.');
    return args.length === 0 ? {} : { token: readToken(args[0]) };
  },
  composes,
});

/**
 * Replaces a provider with a mock, which the field also gets. Each test starts without the stubs and calls of others.
 *
 * @example
 * @MockProvider(CLOCK) clock!: Clock;
 */
export const MockProvider: Marker<'field', FieldValues, MockArguments> = defineTestAnnotation('MockProvider', {
  targets: ['field'],
  takesFunction: true,
  read(...args: MockArguments): FieldValues {
    const hasToken = args.length > 0 && !isPlainObject(args[0]);
    const [options = {}, ...more] = args.slice(hasToken ? 1 : 0);
    demand(isPlainObject(options) && more.length === 0, 'takes a token, options, both or nothing.');
    const complaint = complaintAbout(options as MockOptions);
    demand(complaint === undefined, complaint!);
    return { ...(options as MockOptions), token: hasToken ? readToken(args[0]) : undefined };
  },
  composes,
});

const extension = createNestExtension({ NestTest, Autowired, MockProvider });
