import { inspect } from 'node:util';
import type { ModuleMocker } from 'jest-mock';
import type { Namespace } from '../../loader/link/namespace';
import { callerOf } from '../call-site';
import type { FileDefaults } from '../declare/declarations';
import type { DialectSettings } from '../settings';
import { loadJestLibrary } from './libraries';
import { ModuleMocks, type Factory } from './module-mocks';
import { JestTimers, type TimerOptions } from './timers';

type Functions = Record<string, (...args: never[]) => unknown>;

export interface JestHost {
  readonly namespace: Namespace;
  readonly path: string;
  readonly mockFolders: readonly string[];
  readonly defaults: FileDefaults;
  readonly isOld: boolean;
  seed(): number;
  warn(message: string): void;
  noteUse(): void;
}

/** What code reads from any object, to print it or to see what it is. */
const PROBES = /^(?:then|toJSON|inspect|asymmetricMatch|nodeType|default|length|[_$@].*)$/;

/** The `jest` object of one file, and the state behind it. */
export class Jest {
  private ownMocker?: ModuleMocker;
  private ownModules?: ModuleMocks;
  private ownObject?: object;
  private isTornDown = false;
  private readonly timers: JestTimers;

  constructor(private readonly host: JestHost) {
    this.timers = new JestTimers(this.mocker, host.isOld, host.warn);
    if (host.mockFolders.length > 0) void this.modules;
  }

  get object(): object {
    return (this.ownObject ??= this.createObject());
  }

  private get modules(): ModuleMocks {
    return (this.ownModules ??= new ModuleMocks(this.host.namespace, this.mocker, this.host.mockFolders));
  }

  prepareTest({ clearMocks, resetMocks, restoreMocks }: DialectSettings): void {
    if (clearMocks) this.ownMocker?.clearAllMocks();
    if (resetMocks) this.ownMocker?.resetAllMocks();
    if (restoreMocks) this.ownMocker?.restoreAllMocks();
  }

  finish(): void {
    this.isTornDown = true;
    for (const undo of [() => this.ownMocker?.restoreAllMocks(), () => this.timers.uninstall()]) {
      try {
        undo();
      } catch {
        // What was patched has been frozen since. The worker's own clean-up sees whether that matters.
      }
    }
  }

  private readonly mocker = (): ModuleMocker =>
    (this.ownMocker ??= new (loadJestLibrary('jest-mock').ModuleMocker)(globalThis));

  private createObject(): object {
    const chained = Object.entries(this.commands()).map(([name, command]) => [
      name,
      (...args: never[]) => (command(...args), object),
    ]);
    const members = { ...this.queries(), ...this.timers.functions(), ...Object.fromEntries(chained) } as Functions;
    const object: object = new Proxy(members, {
      get: (_, name) => {
        if (typeof name === 'symbol' || PROBES.test(name)) return Reflect.get(members, name) as unknown;
        this.host.noteUse();
        return members[name] ?? (() => refuse(name));
      },
    });
    return object;
  }

  /** Each module has its own `jest` under Jest, so a specifier is relative to the file that gives it. */
  private from(word: string, specifier: unknown): [specifier: string, from: string] {
    if (typeof specifier !== 'string' || specifier === '')
      throw new TypeError(`jest.${word}() needs a module's name, but got ${inspect(specifier, { depth: 0 })}.`);
    return [specifier, callerOf(this.from as never) ?? this.host.path];
  }

  /** These return `jest`. */
  private commands(): Functions {
    const { defaults } = this.host;
    const mocking =
      (word: string, isStandard = false) =>
      (name: string, factory?: Factory, options?: { virtual?: boolean }): void => {
        if (typeof factory !== 'function' && (isStandard || factory !== undefined))
          throw new TypeError(`jest.${word}('${name}') needs a function that returns the module's exports.`);
        this.modules.mock(...this.from(word, name), { factory, isStandard, isVirtual: options?.virtual });
      };
    const unmock = (name: string): void => this.modules.unmock(...this.from('unmock', name));
    const automock = (isOn: boolean) => (): void => void (this.modules.mocksEverything = isOn);
    return {
      clearAllMocks: () => this.ownMocker?.clearAllMocks(),
      resetAllMocks: () => this.ownMocker?.resetAllMocks(),
      restoreAllMocks: () => this.ownMocker?.restoreAllMocks(),
      mock: mocking('mock'),
      doMock: mocking('doMock'),
      unstable_mockModule: mocking('unstable_mockModule', true),
      setMock: (name: string, exports: unknown) => mocking('setMock')(name, () => exports),
      unmock,
      dontMock: unmock,
      unstable_unmockModule: unmock,
      enableAutomock: automock(true),
      autoMockOn: automock(true),
      disableAutomock: automock(false),
      autoMockOff: automock(false),
      onGenerateMock: (listener: (path: string, mock: unknown) => unknown) =>
        this.modules.generationListeners.push(listener),
      resetModules: () => this.modules.reset(),
      isolateModules: (work: () => unknown) => {
        const end = this.modules.isolate();
        try {
          work();
        } finally {
          end();
        }
      },
      useFakeTimers: (options?: TimerOptions) => this.timers.install(options),
      useRealTimers: () => this.timers.uninstall(),
      setTimeout: (time: number) => (defaults.timeout = demandCount('setTimeout', time)),
      retryTimes: (count: number) => (defaults.retries = demandCount('retryTimes', count)),
    };
  }

  private queries(): Functions {
    const generate = (name: string): unknown => this.modules.generate(...this.from('createMockFromModule', name));
    return {
      fn: (...args: Parameters<ModuleMocker['fn']>) => this.mocker().fn(...args),
      spyOn: (...args: [never, never]) => this.mocker().spyOn(...args),
      replaceProperty: (...args: [never, never, never]) => this.mocker().replaceProperty(...args),
      isMockFunction: (value: unknown) => this.mocker().isMockFunction(value),
      mocked: (value: unknown) => value,
      requireActual: (name: string) => this.modules.requireActual(...this.from('requireActual', name)),
      requireMock: (name: string) => this.modules.requireMock(...this.from('requireMock', name)),
      createMockFromModule: generate,
      genMockFromModule: generate,
      isolateModulesAsync: async (work: () => unknown) => {
        const end = this.modules.isolate();
        try {
          await work();
        } finally {
          end();
        }
      },
      getSeed: () => this.host.seed(),
      isEnvironmentTornDown: () => this.isTornDown,
    };
  }
}

function demandCount(word: string, value: unknown): number {
  if (Number(value) >= 0) return Number(value);
  throw new TypeError(`jest.${word}() needs a number of 0 or more, but got ${inspect(value)}.`);
}

function refuse(name: string): never {
  throw new TypeError(
    `jest.${name}() is not supported by annot-test. docs/migrating.md lists what the jest object has.`,
  );
}
