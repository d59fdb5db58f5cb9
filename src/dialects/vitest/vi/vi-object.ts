import { inspect } from 'node:util';
import { isThenable } from '../../../api/assertions/assert-all';
import { callerOf } from '../../call-site';
import { demandFunction } from '../../declare/collector';
import type { DialectHost } from '../../host';
import { configOf, type RuntimeConfig } from '../config';
import { Libraries } from '../libraries';
import { automock } from './automock';
import { ModuleMocks, type Factory } from './module-mocks';
import { loadSpies, type Spies } from './spies';
import { Stubs } from './stubs';
import { Timers } from './timers';
import { waitFor, waitUntil } from './waiting';

type Functions = Record<string, (...args: never[]) => unknown>;

/** The `vi` object of one file, and the state behind it. */
export class Vi {
  private readonly stubs = new Stubs();
  private readonly timers: Timers;
  private ownSpies?: Spies;
  private ownModules?: ModuleMocks;
  private ownObject?: object;

  constructor(
    private readonly host: DialectHost,
    private readonly config: RuntimeConfig,
    private readonly version: () => number,
  ) {
    this.timers = new Timers(config);
  }

  get object(): object {
    return (this.ownObject ??= this.createObject());
  }

  /** A copy for each file, since it keeps every mock that it has made. */
  private get spies(): Spies {
    return (this.ownSpies ??= loadSpies(new Libraries(this.host), this.version()));
  }

  private get modules(): ModuleMocks {
    if (this.ownModules) return this.ownModules;
    const { namespace, root } = this.host;
    this.ownModules = new ModuleMocks(namespace, root, (exports, callsThrough) =>
      automock(exports, this.spies, callsThrough),
    );
    namespace.substituteFirst(this.ownModules.substitute);
    return this.ownModules;
  }

  prepareTest(): void {
    const { config, ownSpies, stubs } = this;
    if (config.restoreMocks) ownSpies?.restoreAllMocks();
    if (config.mockReset) ownSpies?.resetAllMocks();
    if (config.clearMocks) ownSpies?.clearAllMocks();
    if (config.unstubEnvs) stubs.unstubAllEnvs();
    if (config.unstubGlobals) stubs.unstubAllGlobals();
  }

  finish(): void {
    for (const undo of [() => this.ownSpies?.restoreAllMocks(), () => this.timers.uninstall()]) {
      try {
        undo();
      } catch {
        // What was patched has been frozen since. The worker's own clean-up sees whether that matters.
      }
    }
  }

  private createObject(): object {
    const vi = { ...this.queries(), ...this.moduleFunctions(), ...this.timers.queries() };
    for (const [name, command] of Object.entries({ ...this.commands(), ...this.timers.commands() }))
      vi[name] = (...args) => {
        const result = command(...args);
        return isThenable(result) ? result.then(() => vi) : vi;
      };
    return vi;
  }

  /** These return `vi`. */
  private commands(): Functions {
    const { stubs, host } = this;
    return {
      clearAllMocks: () => this.ownSpies?.clearAllMocks(),
      resetAllMocks: () => this.ownSpies?.resetAllMocks(),
      restoreAllMocks: () => this.ownSpies?.restoreAllMocks(),
      stubGlobal: stubs.stubGlobal.bind(stubs),
      stubEnv: stubs.stubEnv.bind(stubs),
      unstubAllGlobals: () => stubs.unstubAllGlobals(),
      unstubAllEnvs: () => stubs.unstubAllEnvs(),
      resetModules: () => host.namespace.records.forgetProjectFiles(),
    };
  }

  private queries(): Functions {
    return {
      fn: (implementation?: never) => this.spies.fn(implementation),
      spyOn: (...args) => this.spies.spyOn(...args),
      isMockFunction: (value: unknown) => typeof value === 'function' && Reflect.get(value, '_isMockFunction') === true,
      mocked: (value: unknown) => value,
      mockObject: (value: unknown, options?: { spy?: boolean }) => automock(value, this.spies, options?.spy ?? false),
      hoisted: (factory: unknown) => demandFunction('vi.hoisted', factory)(),
      defineHelper: (helper: unknown) => helper,
      waitFor,
      waitUntil,
      setConfig: (changes: object) => void Object.assign(this.config, changes),
      resetConfig: () => void Object.assign(this.config, configOf(this.host)),
    };
  }

  private moduleFunctions(): Functions {
    const mock = (word: string) => (name: unknown, given?: Factory) => {
      const target = this.from(word, name);
      this.modules.mock(...target, given);
      return { [Symbol.dispose]: () => this.modules.unmock(...target) };
    };
    const unmock = (word: string) => (name: unknown) => this.modules.unmock(...this.from(word, name));
    return {
      mock: mock('mock'),
      doMock: mock('doMock'),
      unmock: unmock('unmock'),
      doUnmock: unmock('doUnmock'),
      importActual: async (name: unknown) => this.modules.importActual(...this.from('importActual', name)),
      importMock: async (name: unknown) => this.modules.importMock(...this.from('importMock', name)),
      dynamicImportSettled: () => this.modules.importsSettled(),
    };
  }

  /** A specifier is relative to the file that gives it. */
  private from(word: string, specifier: unknown): [specifier: string, from: string] {
    if (typeof specifier !== 'string' || specifier === '')
      throw new TypeError(`vi.${word}() needs a module's name, but got ${inspect(specifier, { depth: 0 })}.`);
    return [specifier, callerOf(this.from as never) ?? this.host.path];
  }
}
