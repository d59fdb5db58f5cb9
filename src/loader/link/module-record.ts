import type { CompiledScript } from '../cache/compiled-script';
import type { ModuleStore } from '../cache/module-store';
import { errorAt, type Place } from '../load-error';
import type { RequestKind } from '../resolve/resolver';
import type { ParentLoader } from './parent';

export type Exports = Record<string, unknown>;

/** The export of an ES module that `require` gives in place of all of them. */
export const WHOLE_EXPORT = 'module.exports';

/** A promise only where something had to wait. */
export type Evaluation = Promise<void> | undefined;

/** How a module is asked for: by a statement, or by running code, which may have just written it. */
export type Asking = 'import' | 'import()' | 'require';

/** Where a test puts what project code is to see in the place of a module. */
export interface Slot {
  replacement?: object;
}

/** What the rest of the loader needs of a module that follows the language's rules. */
export interface StandardModule {
  /** The object of its exports, which is sure to have only those that were asked for. */
  expose(names: readonly string[]): Exports;
  /** The same object, with all of them. */
  namespace(): Exports;
  /** What `require` gives. */
  required(): unknown;
  dependencies(): ModuleRecord[];
  /** Loads what it imports, however indirectly, and adds each module that was not linked yet to `linked`. */
  link(linked: StandardModule[]): void;
  evaluate(): Evaluation;
}

/** Gives the record that an importer gets in the place of a module. `path` is absent if there is no such module. */
export type Substitute = (
  specifier: string,
  importer: string,
  path: string | undefined,
  kind: RequestKind,
) => ModuleRecord | undefined;

/** What modules need of their namespace. */
export interface Linker {
  readonly store: ModuleStore;
  readonly substitute?: Substitute;
  /** More members for the `import.meta` of project files. */
  readonly importMeta?: object;
  locate(specifier: string, importer: string, kind: RequestKind): string | undefined;
  /** Finds a module's record without evaluating it. */
  link(specifier: string, importer: string, kind: RequestKind): ModuleRecord;
  /** Compiles a module and, if it is a standard one, links it. */
  prepare(record: ModuleRecord, importer: ModuleRecord, linked: StandardModule[]): void;
  evaluate(record: ModuleRecord, importer: ModuleRecord, by: Asking): Evaluation;
  slotFor(record: ModuleRecord, importer: ModuleRecord): Slot;
  /** Notes that `reader` got at `source` before that had run to its end. With `name`, it read that and got nothing. */
  noteCycle(reader: ModuleRecord, source: ModuleRecord, name?: string): void;
  /** Adds what is known of the cause to an error that ended a module's evaluation. */
  explainFailure(record: ModuleRecord, error: unknown): void;
}

/**
 * Who evaluates a module. A `package` file runs as Node would run it. A `project` file is compiled, can be transformed,
 * and sees module mocks.
 */
export type Owner = 'project' | 'package' | 'parent' | 'provided';

const NOT_STARTED = Object.freeze({ exports: Object.freeze({}) });

/** One module in one namespace. */
export class ModuleRecord {
  /** What CommonJS code knows as `module`. */
  module: { exports: unknown } = NOT_STARTED;
  state: 'new' | 'running' | 'done' = 'new';
  compiled: CompiledScript | undefined = undefined;
  standard: StandardModule | undefined = undefined;
  /** While it runs and has had to wait: settles when it is done. */
  pending: Evaluation = undefined;
  /** The import that it is evaluating. Following these links finds cycles. */
  waitingOn: ModuleRecord | undefined = undefined;
  startedBy: ModuleRecord | undefined = undefined;
  /** The line of the import in the body of `startedBy`, if it was a statement. */
  importLine: number | undefined = undefined;
  mayHaveChanged = false;
  /** Whether it was entered in `require.cache`, so that its absence there means that it is to run again. */
  isCached = false;
  whenDone: (() => void)[] | undefined = undefined;
  /** The values that standard modules got from it, where it is not one itself. */
  snapshot: Exports | undefined = undefined;
  /** Makes the exports of a substitute, which has no code. */
  supply: (() => ReturnType<ParentLoader['load']>) | undefined = undefined;

  constructor(
    /** A real path, a `node:` name, or the specifier of a provided module. */
    readonly path: string,
    readonly owner: Owner,
    readonly linker: Linker,
    /** The path with the query that it was asked for by. */
    readonly key = path,
  ) {}

  /** For an importer that is no module of the namespace, such as the runner. */
  static outside(path: string, owner: Owner, linker: Linker, module: { exports: unknown }): ModuleRecord {
    return Object.assign(new ModuleRecord(path, owner, linker), { state: 'done', module });
  }

  get required(): unknown {
    if (this.standard) return this.standard.required();
    const { exports } = this.module;
    const summary = this.compiled?.output.summary;
    const isEsModule = summary?.kind === 'lenient' && !summary.becomesCommonJs;
    return isEsModule && WHOLE_EXPORT in Object(exports) ? (exports as Exports)[WHOLE_EXPORT] : exports;
  }

  placeOf(bodyLine: number | undefined): Place | undefined {
    const position = bodyLine === undefined ? undefined : this.compiled?.sourcePositionOf(bodyLine);
    return position && { path: this.path, ...position };
  }

  /** The record that one of its import statements names. A failure points to that statement. */
  linkImport(specifier: string, bodyLine: number): ModuleRecord {
    try {
      return this.linker.link(specifier, this.path, 'import');
    } catch (error) {
      const place = this.placeOf(bodyLine);
      throw place && error instanceof Error ? errorAt(error, place) : error;
    }
  }

  reset(): void {
    Object.assign(this, { state: 'new', module: NOT_STARTED, isCached: false });
    this.compiled = this.pending = this.snapshot = undefined;
  }

  /** Whether it cannot finish before `other` has. */
  waitsOn(other: ModuleRecord): boolean {
    const reached = new Set<ModuleRecord>([this]);
    for (const { standard, waitingOn } of reached)
      for (const next of standard?.dependencies() ?? [waitingOn]) if (next && next.state !== 'done') reached.add(next);
    return reached.has(other);
  }
}
