import type { CompiledScript } from '../cache/compiled-script';
import type { ModuleStore } from '../cache/module-store';
import type { ModuleOrigin } from '../cache/package-store';
import { isInPackage, readSource } from '../../system/files';
import type { BaseModule } from './commonjs/base-module';
import type { CommonJs } from './commonjs/commonjs';
import { completed } from './commonjs/module-class';
import { parseJson } from './json';
import type { Asking, Evaluation, ModuleRecord } from './module-record';
import type { LoadTrace, NamespaceOptions } from './namespace-options';
import { nodeParent } from './parent';
import { CodeRunner } from './run-code';
import { isWasm, wasmAsScript } from './wasm';

/** Takes the records of one namespace from `new` to `done`, each once. */
export class Evaluator {
  private readonly runner: CodeRunner;

  constructor(
    private readonly store: ModuleStore,
    private readonly commonJs: CommonJs,
    private readonly options: NamespaceOptions,
  ) {
    this.runner = new CodeRunner(commonJs, options.onClass);
  }

  /** Finds out what kind of module it is. Data, and what the namespace does not run, stay as they are. */
  compile(record: ModuleRecord, importer: ModuleRecord, by: Asking): void {
    const { path, owner } = record;
    if (record.compiled || owner === 'parent' || owner === 'provided') return;
    const isAskedLate =
      by === 'import()' || (by === 'require' && importer.state !== 'running') || importer.mayHaveChanged;
    // Packages do not rewrite each other, and reading all their files for each test file would take too long.
    record.mayHaveChanged ||= isAskedLate && (owner === 'project' || importer.owner !== 'package');
    if (path.endsWith('.json') || this.commonJs.needsHandler(path)) return;
    try {
      this.adopt(record, importer);
    } catch (error) {
      record.linker.explainFailure(record, error);
      throw error;
    }
  }

  evaluate(record: ModuleRecord, importer: ModuleRecord, by: Asking): Evaluation {
    if (record.state === 'new') {
      record.startedBy = importer;
      if (by !== 'import') record.importLine = undefined;
      this.compile(record, importer, by);
    }
    // What waits for itself would wait for ever. As in Node, only `import()` does that all the same.
    const isCycle = record.state === 'running' && (record.standard ?? record.pending) && record.waitsOn(importer);
    if (isCycle && importer.state === 'running' && !(by === 'import()' && importer.standard)) return undefined;
    if (record.state === 'running' && !record.standard && !record.pending) return undefined;

    const isTracked = importer.state === 'running';
    if (isTracked) importer.waitingOn = record;
    let pending: Evaluation;
    try {
      pending = record.standard ? record.standard.evaluate() : (record.pending ?? this.start(record, importer, by));
    } finally {
      if (isTracked && !pending) importer.waitingOn = undefined;
    }
    return isTracked ? pending?.finally(() => (importer.waitingOn = undefined)) : pending;
  }

  /** Runs a record's code, with the `module` that it has. */
  run(record: ModuleRecord, importer: ModuleRecord): Evaluation {
    const { path, module } = record;
    if (record.owner === 'parent') return this.delegate(record, importer, (exports) => (module.exports = exports));
    const isData = !record.compiled && path.endsWith('.json');
    const json = !isData ? undefined : record.owner === 'package' ? readSource(path) : this.store.readData(path);
    if (json !== undefined) {
      this.trace(record, importer, 'data');
      module.exports = parseJson(json, path);
      return undefined;
    }
    if (!record.compiled) this.adopt(record, importer);
    if (!record.standard) return this.runner.run(record);
    const finish = (): void => void (module.exports = record.required);
    return record.standard.evaluate()?.then(finish) ?? void finish();
  }

  private adopt(record: ModuleRecord, importer: ModuleRecord): void {
    const { module, origin } = this.codeOf(record, importer);
    this.trace(record, importer, origin);
    record.compiled = module;
    if (module.output.summary.kind === 'standard') record.standard = this.runner.createStandard(record);
  }

  private codeOf(
    { path, owner, mayHaveChanged }: ModuleRecord,
    importer: ModuleRecord,
  ): { module: CompiledScript; origin: ModuleOrigin } {
    if (owner === 'package') return this.store.packages.get(path, mayHaveChanged);
    try {
      return this.store.get(path, mayHaveChanged);
    } catch (error) {
      // To Node's `require`, a file with an ending that it does not know is JavaScript.
      const isUnknown = (error as NodeJS.ErrnoException).code === 'ERR_UNKNOWN_FILE_EXTENSION';
      if (isUnknown && isWasm(path)) return { module: wasmAsScript(path), origin: 'compiled' };
      if (isUnknown && importer.owner === 'package' && isInPackage(path)) return this.store.packages.get(path, false);
      throw error;
    }
  }

  private start(record: ModuleRecord, importer: ModuleRecord, by: Asking): Evaluation {
    record.state = 'running';
    try {
      if (record.owner === 'parent' || record.owner === 'provided') {
        record.pending = this.delegate(record, importer, (exports) => (record.module = { exports }));
      } else {
        this.commonJs.open(record, importer);
        record.pending = this.commonJs.start(record, importer, by === 'require');
      }
    } catch (error) {
      this.fail(record, error);
    }
    if (!record.pending) return void this.finish(record);
    return (record.pending = record.pending.then(
      () => this.finish(record),
      (error: unknown) => this.fail(record, error),
    ));
  }

  private finish(record: ModuleRecord): void {
    record.state = 'done';
    record.pending = undefined;
    if (record.isCached) (record.module as BaseModule).loaded = true;
    record.whenDone?.splice(0).forEach((callback) => callback());
  }

  private fail(record: ModuleRecord, error: unknown): never {
    record.linker.explainFailure(record, error);
    if (record.isCached) delete this.commonJs.Module._cache[record.key];
    record.reset();
    throw error;
  }

  private delegate(record: ModuleRecord, importer: ModuleRecord, take: (exports: unknown) => unknown): Evaluation {
    const { path, owner } = record;
    const { provided, parent = nodeParent } = this.options;
    this.trace(record, importer, owner as 'parent' | 'provided');
    if (owner === 'provided' && !record.supply) return void take(provided![path]!());
    if (path === 'node:module' && !record.supply) return void take(completed(this.commonJs.Module));
    const loaded = record.supply?.() ?? parent.load(path);
    return 'then' in loaded ? loaded.then(({ exports }) => void take(exports)) : void take(loaded.exports);
  }

  private trace({ path }: ModuleRecord, importer: ModuleRecord, origin: LoadTrace['origin']): void {
    this.options.onLoad?.({ path, importer: importer.path, origin });
  }
}
