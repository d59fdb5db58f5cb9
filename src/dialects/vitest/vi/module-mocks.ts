// `vi.mock` and its kin. Unlike Jest's, they reach only the imports of the project's own files.
import { AsyncLocalStorage } from 'node:async_hooks';
import { dirname, join, resolve } from 'node:path';
import { inspect } from 'node:util';
import { ImportLink } from '../../../loader/link/imports/import-link';
import { ModuleRecord, type Substitute } from '../../../loader/link/module-record';
import type { Namespace } from '../../../loader/link/namespace';
import { sleep } from '../../../system/clock';
import { isPath, ManualMocks } from '../../jest/manual-mocks';

export type Factory = (importOriginal: () => Promise<unknown>) => unknown;

interface Rule {
  readonly specifier: string;
  readonly from: string;
  readonly factory?: Factory;
  readonly callsThrough?: boolean;
  record?: ModuleRecord;
}

/** Reading an export that a factory has left out is an error, as in Vitest. */
function asModule(made: unknown, { specifier }: Rule): object {
  if (typeof made !== 'object' || made === null || Array.isArray(made))
    throw new TypeError(
      `The factory of vi.mock('${specifier}') gave ${inspect(made, { depth: 0 })}. Return an object of exports, with the default one under 'default'.`,
    );
  return new Proxy(made, {
    get(_, name) {
      if (name === '__esModule') return true;
      if (name in made || typeof name === 'symbol' || name === 'then') return Reflect.get(made, name) as unknown;
      throw new Error(
        `No "${name}" export is defined on the "${specifier}" mock. Return it from the factory of vi.mock(), or spread what importOriginal() gives.`,
      );
    },
  });
}

export class ModuleMocks {
  private readonly rules = new Map<string, Rule>();
  private readonly manual: ManualMocks;
  /** The mocks on whose making code is working. That code gets the real modules, or it would wait for itself. */
  private readonly making = new AsyncLocalStorage<readonly ModuleRecord[]>();
  private wantsActual = false;

  constructor(
    private readonly namespace: Namespace,
    root: string,
    private readonly automock: (exports: unknown, callsThrough: boolean) => unknown,
  ) {
    this.manual = new ManualMocks([join(root, '__mocks__')]);
  }

  readonly substitute: Substitute = (specifier, importer, path, kind) => {
    if (this.wantsActual || kind === 'require' || this.namespace.records.ownerOf(importer) !== 'project')
      return undefined;
    const rule = this.rules.get(path ?? this.keyOfMissing(specifier, importer));
    if (!rule) return undefined;
    const record = this.recordOf(rule, path);
    // A file in `__mocks__` gets the module that it stands for.
    const isOwn =
      (record.owner !== 'provided' && record.path === importer) ||
      (record.state === 'running' && this.making.getStore()?.includes(record));
    return isOwn ? undefined : record;
  };

  mock(specifier: string, from: string, given?: Factory | { spy?: boolean }): void {
    if (this.namespace.isProvided(specifier))
      throw new Error(`'${specifier}' is supplied by annot-test, and cannot be mocked.`);
    const rule =
      typeof given === 'function' ? { specifier, from, factory: given } : { specifier, from, callsThrough: given?.spy };
    for (const key of this.keysOf(specifier, from)) this.rules.set(key, rule);
  }

  unmock(specifier: string, from: string): void {
    for (const key of this.keysOf(specifier, from)) this.rules.delete(key);
  }

  async importActual(specifier: string, from: string): Promise<unknown> {
    this.wantsActual = true;
    let record: ModuleRecord;
    try {
      record = this.namespace.link(specifier, from, 'import');
    } finally {
      this.wantsActual = false;
    }
    return this.evaluate(record, from);
  }

  async importMock(specifier: string, from: string): Promise<unknown> {
    const path = this.namespace.locate(specifier, from, 'import');
    const rule = this.rules.get(path ?? this.keyOfMissing(specifier, from)) ?? { specifier, from };
    return this.evaluate(this.recordOf(rule, path), from);
  }

  async importsSettled(): Promise<void> {
    await sleep(0);
    const running = [...this.namespace.records.all()].filter(({ state }) => state === 'running');
    const pending = running.flatMap((record) => record.pending ?? record.standard?.evaluate() ?? []);
    if (pending.length > 0) await Promise.allSettled(pending).then(() => this.importsSettled());
  }

  private async evaluate(record: ModuleRecord, from: string): Promise<unknown> {
    const outside = ModuleRecord.outside(from, 'project', this.namespace, { exports: {} });
    // As the mock that waits for it, so that a cycle which leads back to the mock's importer is seen.
    const importer = this.making.getStore()?.findLast(({ state }) => state === 'running') ?? outside;
    await record.linker.evaluate(record, importer, 'import');
    return new ImportLink(outside, record, 'bundler').namespace;
  }

  private keyOfMissing(specifier: string, from: string): string {
    return isPath(specifier) ? resolve(dirname(from), specifier) : specifier;
  }

  /** A package can have one file for a statement and another for `import()`. */
  private keysOf(specifier: string, from: string): string[] {
    const paths = (['import', 'node-import'] as const).flatMap(
      (kind) => this.namespace.locate(specifier, from, kind) ?? [],
    );
    return paths.length > 0 ? paths : [this.keyOfMissing(specifier, from)];
  }

  private recordOf(rule: Rule, path: string | undefined): ModuleRecord {
    if (rule.record) return rule.record;
    const manual =
      rule.factory || rule.callsThrough
        ? undefined
        : (this.manual.ofPackage(rule.specifier) ?? (path && this.manual.beside(path)));
    if (manual) return this.namespace.records.at(manual);
    const record = (rule.record = new ModuleRecord(path ?? rule.specifier, 'provided', this.namespace));
    record.supply = () => this.making.run([...(this.making.getStore() ?? []), record], () => this.make(rule));
    return record;
  }

  private async make(rule: Rule): Promise<{ exports: unknown }> {
    const original = (): Promise<unknown> => this.importActual(rule.specifier, rule.from);
    if (rule.factory) return { exports: asModule(await rule.factory(original), rule) };
    const exports = Object.defineProperty({ ...((await original()) as object) }, '__esModule', {
      value: true,
      enumerable: false,
    });
    return {
      exports: Object.defineProperty(this.automock(exports, rule.callsThrough ?? false), '__esModule', {
        enumerable: false,
      }),
    };
  }
}
