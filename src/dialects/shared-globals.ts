import { expect } from '../api/assertions/expect';
import type { Collector } from './declare/collector';
import { settingOf, type FileDefaults, type Hook, type Spec, type Suite } from './declare/declarations';
import { createFunctions } from './declare/functions';
import type { DialectHost } from './host';
import { showTestToExpect } from './jest/expect-state';
import { Jest } from './jest/jest-object';
import { jestVersionOf } from './settings';

/** Jest's and Mocha's files get the same globals, since only what a file does with them tells which it is. */
export class SharedGlobals {
  readonly names: Readonly<Record<string, unknown>>;
  readonly path: string;
  readonly jestVersion: number;
  /** Jest 27 changed its runner and its default fake timers. */
  readonly isOldJest: boolean;
  private readonly jest: Jest;

  constructor(
    private readonly host: DialectHost,
    collector: Collector,
    private readonly defaults: FileDefaults,
  ) {
    this.path = host.path;
    this.jestVersion = jestVersionOf(host.manifest);
    this.isOldJest = this.jestVersion < 27;
    this.jest = new Jest({
      ...host,
      defaults,
      isOld: this.isOldJest,
      seed: () => host.settings.seed,
      noteUse: () => collector.choice.note('jest'),
    });
    this.names = Object.defineProperties(createFunctions(collector), {
      jest: { get: () => this.jest.object },
      expect: { value: expect },
    });
    showTestToExpect(host.path);
  }

  timeoutOf(declared: Suite | Spec | Hook): number | undefined {
    const ofHooks = declared.kind === 'hook' ? this.host.settings.hookTimeout : undefined;
    return settingOf(declared, 'timeout') ?? this.defaults.timeout ?? ofHooks;
  }

  prepareTest(): void {
    this.jest.prepareTest(this.host.settings);
  }

  finish(): void {
    this.jest.finish();
    showTestToExpect();
  }
}
