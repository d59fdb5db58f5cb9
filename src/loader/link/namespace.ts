import type { ModuleStore } from '../cache/module-store';
import { loadParserAhead } from '../compile/parser';
import { codedError, frameAt } from '../load-error';
import type { RequestKind } from '../resolve/resolver';
import { CommonJs, type CommonJsHost } from './commonjs/commonjs';
import { CycleNotes } from './imports/cycle-notes';
import { Evaluator } from './evaluator';
import { ImportLink } from './imports/import-link';
import {
  ModuleRecord,
  type Asking,
  type Evaluation,
  type Exports,
  type Slot,
  type StandardModule,
  type Substitute,
} from './module-record';
import type { NamespaceOptions } from './namespace-options';
import { Records } from './records';

const NO_REPLACEMENT: Slot = { replacement: undefined };

/** A set of modules, each evaluated at most once. */
export class Namespace implements CommonJsHost {
  readonly cycles: CycleNotes;
  readonly commonJs: CommonJs;
  readonly records: Records;
  /** The latest error that ended a module's evaluation, with the module that threw it first. */
  lastFailure?: { error: unknown; record: ModuleRecord };
  substitute?: Substitute;
  importMeta?: object;
  private readonly evaluator: Evaluator;
  private readonly slots = new Map<string, Slot>();

  constructor(
    readonly store: ModuleStore,
    private readonly options: NamespaceOptions,
  ) {
    this.cycles = new CycleNotes(options.root);
    this.commonJs = new CommonJs(this, options.root, options.main);
    this.records = new Records(this, this.commonJs.Module, options);
    this.evaluator = new Evaluator(store, this.commonJs, options);
  }

  /** Like `import()` in the file `from`, for a caller outside. An entry's files were not written by running code. */
  async import(specifier: string, from: string, isEntry = false): Promise<unknown> {
    const importer = ModuleRecord.outside(from, 'project', this, { exports: {} });
    const record = this.link(specifier, from, 'import');
    await loadParserAhead();
    await record.linker.evaluate(record, importer, isEntry ? 'import' : 'import()');
    const { interop } = this.store.settings.of(from).compile;
    return new ImportLink(importer, record, interop === 'node' ? 'host' : interop === 'tsc' ? 'bundler' : interop)
      .namespace;
  }

  /** Makes project code see `replacement`. `real` is absent while the module has not been loaded. */
  replace(specifier: string, importer: string, replacement: object): { real: unknown; undo: () => void } {
    // A package can have one file for `import` and another for `require`.
    const records = [
      ...new Set((['import', 'require', 'node-import'] as const).map((kind) => this.link(specifier, importer, kind))),
    ];
    const before = records.map(({ key }) => [this.slotAt(key), this.slotAt(key).replacement] as const);
    for (const [slot] of before) slot.replacement = replacement;
    const loaded = records.find(({ state }) => state === 'done');
    return {
      real: loaded?.standard ? Object(loaded.required) : loaded?.module.exports,
      undo: () => before.forEach(([slot, earlier]) => (slot.replacement = earlier)),
    };
  }

  substituteFirst(added: Substitute): void {
    const { substitute } = this;
    this.substitute = (...request) => added(...request) ?? substitute?.(...request);
  }

  substituteLast(added: Substitute): void {
    const { substitute } = this;
    this.substitute = (...request) => substitute?.(...request) ?? added(...request);
  }

  /** Whether it has started to evaluate this project file. */
  holds(path: string): boolean {
    const record = this.records.peek(path);
    return record?.owner === 'project' && record.state !== 'new';
  }

  isProvided(specifier: string): boolean {
    return this.options.provided !== undefined && Object.hasOwn(this.options.provided, specifier);
  }

  locate(specifier: string, importer: string, kind: RequestKind): string | undefined {
    if (specifier.startsWith('data:')) return specifier;
    return (
      this.options.locateVirtual?.(specifier, importer, kind) ?? this.store.resolver.resolve(specifier, importer, kind)
    );
  }

  link(specifier: string, importer: string, kind: RequestKind): ModuleRecord {
    if (this.isProvided(specifier)) {
      this.options.check?.(specifier, specifier, importer);
      return this.records.provided(specifier);
    }
    // As in Node, a query gives a module of its own: `import('./config.ts?second')`.
    const hasQuery = specifier.includes('?') || specifier.includes('#', 1);
    const query = hasQuery && !specifier.startsWith('data:') ? (/(?<=.)[?#][^/\\]*$/.exec(specifier)?.[0] ?? '') : '';
    const literal = query && !specifier.startsWith('file:') ? this.locate(specifier, importer, kind) : undefined;
    const path = literal ?? this.locate(query ? specifier.slice(0, -query.length) : specifier, importer, kind);
    const substitute = this.substitute?.(specifier, importer, path, kind);
    if (substitute) return substitute;
    if (path === undefined) throw this.notFound(specifier, importer, kind);
    this.options.check?.(path, specifier, importer);
    return this.records.at(path, query && !literal ? path + query : path);
  }

  prepare(record: ModuleRecord, importer: ModuleRecord, linked: StandardModule[]): void {
    if (!this.entersPackage(record, importer)) return this.compileAndLink(record, importer, linked);
    this.options.aroundPackage!(() => this.compileAndLink(record, importer, linked));
  }

  evaluate(record: ModuleRecord, importer: ModuleRecord, by: Asking): Evaluation {
    if (record.state === 'done') return record.standard?.evaluate();
    if (!this.entersPackage(record, importer)) return this.evaluator.evaluate(record, importer, by);
    return this.options.aroundPackage!(() => this.evaluator.evaluate(record, importer, by));
  }

  slotFor(record: ModuleRecord, importer: ModuleRecord): Slot {
    return importer.owner === 'project' ? this.slotAt(record.key) : NO_REPLACEMENT;
  }

  noteCycle(reader: ModuleRecord, source: ModuleRecord, name?: string): void {
    this.cycles.add(reader, source, name);
  }

  explainFailure(record: ModuleRecord, error: unknown): void {
    if (this.lastFailure?.error !== error) this.lastFailure = { error, record };
    if (!(error instanceof Error)) return;
    const { message, stack = '' } = error;
    const cause = record.owner === 'project' ? this.cycles.explain(String(message), record) : '';
    const importer = record.startedBy?.owner === 'project' ? record.startedBy : undefined;
    const place = importer?.placeOf(record.importLine);
    if (cause) Reflect.set(error, 'message', message + cause);
    if (cause || place)
      Reflect.set(
        error,
        'stack',
        String(stack).replace(message, () => message + cause) + (place ? frameAt(place, 'import') : ''),
      );
  }

  createRecord(path: string): ModuleRecord {
    return this.records.create(path);
  }

  run(record: ModuleRecord, importer: ModuleRecord): Evaluation {
    return this.evaluator.run(record, importer);
  }

  renewBuiltIns(): void {
    for (const { path, snapshot, module } of this.records.all())
      if (path.startsWith('node:')) for (const name in snapshot) snapshot[name] = (module.exports as Exports)[name];
  }

  private compileAndLink(record: ModuleRecord, importer: ModuleRecord, linked: StandardModule[]): void {
    this.evaluator.compile(record, importer, 'import');
    record.standard?.link(linked);
  }

  private entersPackage(record: ModuleRecord, importer: ModuleRecord): boolean {
    const isFromOutside = importer.owner !== 'package' || importer.linker !== this;
    return record.owner === 'package' && isFromOutside && this.options.aroundPackage !== undefined;
  }

  private slotAt(key: string): Slot {
    let slot = this.slots.get(key);
    if (!slot) this.slots.set(key, (slot = { replacement: undefined }));
    return slot;
  }

  private notFound(specifier: string, importer: string, kind: RequestKind): Error {
    const isPath = /^(?:\.|\/|file:|[A-Za-z]:[\\/])/.test(specifier);
    const remedy = isPath
      ? 'Check the path and its letter case.'
      : (this.store.resolver.explain(specifier, importer) ?? 'Install it, or check `paths` in tsconfig.json.');
    const missing = kind === 'require' ? 'MODULE_NOT_FOUND' : 'ERR_MODULE_NOT_FOUND';
    const code = remedy.includes(' is not exported by ') ? 'ERR_PACKAGE_PATH_NOT_EXPORTED' : missing;
    return codedError(code, `Cannot find module '${specifier}' from ${importer}. ${remedy}`);
  }
}
