import type {
  HttpServer,
  INestApplication,
  InjectionToken,
  ModuleMetadata,
  NestApplicationOptions,
} from '@nestjs/common';
import type { TestingModuleBuilder } from '@nestjs/testing';
import { isPlainObject } from '../annotations/members';
import { demand } from '../api/marks/test-annotation';
import { choiceRule, demandOptions, type OptionRules } from '../extensions/options';

/**
 * What `Test.createTestingModule` takes, and how to start the application. In the hooks, `test` is the test's instance,
 * whose mocks are in place. Give that parameter the class as its type.
 */
export interface NestTestOptions extends ModuleMetadata {
  /** Gives a mock for every dependency that the module lacks. */
  autoMock?: boolean;
  /** Changes the module before it is compiled. */
  override?: (builder: TestingModuleBuilder, test: never) => unknown;
  /** Sets the application up before it starts, as `main.ts` does. */
  configure?(application: INestApplication, test: never): unknown;
  /** The default is Express, or Fastify where only that is installed. */
  adapter?: () => Partial<Record<keyof HttpServer, unknown>>;
  /** As for `NestFactory.create`. */
  application?: NestApplicationOptions;
  /** With `false`, the application is initialised but opens no port. */
  listen?: boolean;
}

const list: OptionRules<NestTestOptions>['imports'] = [Array.isArray, 'a list'];
const hook: typeof list = [(value) => typeof value === 'function', 'a function'];

const RULES: OptionRules<NestTestOptions> = {
  imports: list,
  controllers: list,
  providers: list,
  exports: list,
  autoMock: choiceRule(true, false),
  override: hook,
  configure: hook,
  adapter: hook,
  application: [isPlainObject, 'an object'],
  listen: choiceRule(true, false),
};

export function readNestOptions(given: NestTestOptions): NestTestOptions {
  demand(isPlainObject(given), "needs a module's metadata, as in @NestTest({ imports: [AppModule] }).");
  const options = demandOptions(given, RULES);
  for (const name of ['imports', 'controllers', 'providers'] as const) {
    const index = (options[name] as unknown[] | undefined)?.indexOf(undefined) ?? -1;
    demand(index < 0, `has undefined at ${name}[${index}]. Check its import, and look for an import circle.`);
  }
  return options;
}

export function readToken(given: unknown): InjectionToken {
  demand(
    typeof given === 'function' || typeof given === 'symbol' || (typeof given === 'string' && given !== ''),
    "takes a provider's token: a class, a string or a symbol. If it is one, check its import.",
  );
  return given as InjectionToken;
}
