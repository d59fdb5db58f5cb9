// `jest.mock` and its kin: which module an import gets, and the registries that keep each one's instance.
import { dirname, resolve } from 'node:path';
import type { ModuleMocker, MockMetadata } from 'jest-mock';
import { isThenable } from '../../api/assertions/assert-all';
import { refuseToWait } from '../../loader/link/commonjs/commonjs';
import { ModuleRecord } from '../../loader/link/module-record';
import type { Namespace } from '../../loader/link/namespace';
import { REQUEST_KINDS } from '../../loader/resolve/resolver';
import { isInPackage } from '../../system/files';
import { isPath, ManualMocks } from './manual-mocks';

export type Factory = () => unknown;

/** What was said about one module. */
interface Rule {
  isMocked: boolean;
  factory?: Factory;
  /** Its factory gives the exports of an ES module, and may be async. */
  isStandard?: boolean;
}

export interface MockOptions extends Pick<Rule, 'factory' | 'isStandard'> {
  readonly isVirtual?: boolean;
}

const keyOfMissing = (specifier: string, from: string): string =>
  isPath(specifier) ? resolve(dirname(from), specifier) : specifier;

export class ModuleMocks {
  mocksEverything = false;
  readonly generationListeners: ((path: string, mock: unknown) => unknown)[] = [];
  private readonly rules = new Map<string, Rule>();
  private readonly shapes = new Map<string, MockMetadata<unknown>>();
  private readonly manual: ManualMocks;
  private instances = new Map<Rule, ModuleRecord>();
  private isIsolated = false;
  private wantsActual = false;

  constructor(
    private readonly namespace: Namespace,
    private readonly mocker: () => ModuleMocker,
    mockFolders: readonly string[],
  ) {
    this.manual = new ManualMocks(mockFolders);
    namespace.substituteFirst((specifier, importer, path) => this.substitute(specifier, importer, path));
  }

  mock(specifier: string, from: string, { factory, isStandard, isVirtual }: MockOptions): void {
    const rule = this.ruleFor(specifier, from, isVirtual);
    rule.isMocked = true;
    if (factory) Object.assign(rule, { factory, isStandard });
    if (isStandard) this.instances.delete(rule);
  }

  unmock(specifier: string, from: string): void {
    this.ruleFor(specifier, from, true).isMocked = false;
  }

  requireActual(specifier: string, from: string): unknown {
    return this.evaluate(this.linkActual(specifier, from), from).required;
  }

  requireMock(specifier: string, from: string): unknown {
    const path = this.namespace.locate(specifier, from, 'require');
    const rule = this.rules.get(path ?? keyOfMissing(specifier, from)) ?? this.ruleFor(specifier, from);
    return this.evaluate(this.recordOf(rule, specifier, from, path), from).required;
  }

  /** As in Jest, the real module is loaded apart, so that nobody gets what loading it has done. */
  generate(specifier: string, from: string): unknown {
    const { path } = this.linkActual(specifier, from);
    if (!this.shapes.has(path)) {
      // A cycle can lead back here.
      this.shapes.set(path, this.mocker().getMetadata({})!);
      const restore = this.setAside();
      try {
        const { standard, required } = this.evaluate(this.linkActual(specifier, from), from);
        const isNamespace = standard && required === standard.namespace();
        const shape = this.mocker().getMetadata(isNamespace ? { __esModule: true, ...(required as object) } : required);
        if (!shape) throw new Error(`No automatic mock can be made of '${specifier}'. Give jest.mock() a factory.`);
        this.shapes.set(path, shape);
      } catch (error) {
        this.shapes.delete(path);
        throw error;
      } finally {
        restore();
      }
    }
    const mock = this.mocker().generateFromMetadata(this.shapes.get(path)!);
    return this.generationListeners.reduce<unknown>((made, listener) => listener(path, made), mock);
  }

  reset(): void {
    this.setAside();
  }

  /** Returns the function that ends the isolation. */
  isolate(): () => void {
    if (this.isIsolated) throw new Error('jest.isolateModules() cannot be nested. End the outer one first.');
    this.isIsolated = true;
    const restore = this.setAside();
    // As in Jest, a mock that has been made stays the same one.
    this.instances = new Map(restore.instances);
    return () => {
      this.isIsolated = false;
      restore();
    };
  }

  private setAside(): (() => void) & { instances: Map<Rule, ModuleRecord> } {
    const { instances } = this;
    const restoreRecords = this.namespace.records.setAside();
    this.instances = new Map();
    const restore = (): void => {
      restoreRecords();
      this.instances = instances;
    };
    return Object.assign(restore, { instances });
  }

  /** A package can have one file for `import` and another for `require`, which share their rule. */
  private ruleFor(specifier: string, from: string, mayBeMissing = false): Rule {
    if (this.namespace.isProvided(specifier))
      throw new Error(`'${specifier}' is supplied by annot-test, and cannot be mocked.`);
    const keys = REQUEST_KINDS.flatMap((kind) => this.namespace.locate(specifier, from, kind) ?? []);
    if (keys.length === 0) {
      if (!mayBeMissing && !this.manual.ofPackage(specifier)) this.linkActual(specifier, from);
      keys.push(keyOfMissing(specifier, from));
    }
    const rule = keys.map((key) => this.rules.get(key)).find(Boolean) ?? {
      isMocked: this.isMockedUnasked(specifier, from, keys[0]),
    };
    for (const key of keys) this.rules.set(key, rule);
    return rule;
  }

  private isMockedUnasked(specifier: string, from: string, path: string | undefined): boolean {
    if (path?.startsWith('node:')) return false;
    if (this.manual.ofPackage(specifier)) return true;
    return this.mocksEverything && path !== undefined && !isInPackage(from);
  }

  private substitute(specifier: string, importer: string, path: string | undefined): ModuleRecord | undefined {
    if (this.wantsActual) return undefined;
    const known = this.rules.get(path ?? keyOfMissing(specifier, importer));
    const rule = known ?? (this.isMockedUnasked(specifier, importer, path) && this.ruleFor(specifier, importer));
    if (!rule || !rule.isMocked) return undefined;
    const record = this.recordOf(rule, specifier, importer, path);
    // A file in `__mocks__` gets the module that it stands for.
    return record.owner !== 'provided' && record.path === importer ? undefined : record;
  }

  private recordOf(rule: Rule, specifier: string, from: string, path: string | undefined): ModuleRecord {
    const known = this.instances.get(rule);
    // A factory that loads the real module can be asked again by a cycle, and Jest then runs it again.
    if (known && (known.state !== 'running' || known.pending)) return known;
    const manual = rule.factory ? undefined : (this.manual.ofPackage(specifier) ?? (path && this.manual.beside(path)));
    if (manual) return this.namespace.records.at(manual);

    const record = new ModuleRecord(path ?? specifier, 'provided', this.namespace);
    const asStandard = (exports: unknown): { exports: unknown } => ({
      exports: Object.defineProperty({ ...(exports as object) }, '__esModule', { value: true }),
    });
    record.supply = () => {
      const exports = rule.factory ? rule.factory() : this.generate(specifier, from);
      if (!rule.isStandard) return { exports };
      return isThenable(exports) ? Promise.resolve(exports).then(asStandard) : asStandard(exports);
    };
    if (!known) this.instances.set(rule, record);
    return record;
  }

  private linkActual(specifier: string, from: string): ModuleRecord {
    this.wantsActual = true;
    try {
      return this.namespace.link(
        specifier,
        from,
        this.namespace.store.settings.of(from).isModule ? 'import' : 'require',
      );
    } finally {
      this.wantsActual = false;
    }
  }

  private evaluate(record: ModuleRecord, from: string): ModuleRecord {
    const importer = ModuleRecord.outside(from, 'project', this.namespace, { exports: {} });
    if (record.state !== 'done') refuseToWait(record.linker.evaluate(record, importer, 'require'), record.path);
    return record;
  }
}
