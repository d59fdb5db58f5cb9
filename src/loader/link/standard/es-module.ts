import type { ModuleShape } from '../../compile/output';
import { ImportLink } from '../imports/import-link';
import { WHOLE_EXPORT, type Evaluation, type Exports, type ModuleRecord, type StandardModule } from '../module-record';
import { GraphNode } from './evaluate-graph';
import { ExportNames } from './export-names';
import { ExportValues } from './export-values';
import { checkImportedNames, checkLateNames } from './missing-exports';

type Body = Iterator<unknown> | AsyncIterator<unknown>;

/** Calls the module's function. `open` is given the function that reads its exported variables. */
export type Instantiate = (links: readonly ImportLink[], open: (read: (variable: number) => unknown) => void) => Body;

const namesOf = ({ standard }: ModuleRecord): ExportNames | undefined => (standard as EsModule | undefined)?.names;
const valuesOf = ({ standard }: ModuleRecord): ExportValues | undefined => (standard as EsModule | undefined)?.values;

/** A module that follows the language's rules: it is linked, with all that it imports, before any of them runs. */
export class EsModule extends GraphNode implements StandardModule {
  readonly names: ExportNames;
  readonly values: ExportValues;
  private isLinked = false;
  private body: Body | undefined = undefined;
  private readVariable: ((variable: number) => unknown) | undefined = undefined;
  private readonly shape: ModuleShape;

  constructor(
    private readonly record: ModuleRecord,
    private readonly instantiate: Instantiate,
  ) {
    super();
    this.shape = record.compiled!.output.summary.shape!;
    this.names = new ExportNames(record, this.shape, namesOf);
    this.values = new ExportValues(record, this.names, (variable) => this.read(variable), valuesOf);
  }

  protected get awaits(): boolean {
    return this.record.compiled!.output.summary.awaits === true;
  }

  protected get dependencyCount(): number {
    return this.names.links.length;
  }

  expose(names: readonly string[]): Exports {
    for (let index = 0; index < names.length; index++) this.values.expose(names[index]!);
    return this.values.object;
  }

  namespace(): Exports {
    return this.values.whole();
  }

  required(): unknown {
    const exports = this.namespace();
    // A module is given its `exports` as it is opened, when none of its variables can be read yet.
    if (WHOLE_EXPORT in exports && this.body) return exports[WHOLE_EXPORT];
    const isMarked = !('__esModule' in exports) && ('default' in exports || this.record.owner === 'project');
    return isMarked ? Object.defineProperty(exports, '__esModule', { value: true }) : exports;
  }

  dependencies(): ModuleRecord[] {
    return this.names.links.map(({ record }) => record);
  }

  link(linked: StandardModule[]): void {
    if (this.isLinked) return;
    this.isLinked = true;
    linked.push(this);
    const { record } = this;
    const view = record.owner === 'project' ? 'node' : 'host';
    this.names.links = this.shape.requests.map(({ specifier, line, names }) => {
      const source = record.linkImport(specifier, line);
      // For a failure to compile it. `enter` says it again, since another module may be the first to run it.
      if (source.state === 'new' && !source.compiled) Object.assign(source, { startedBy: record, importLine: line });
      if (source.state === 'new') source.linker.prepare(source, record, linked);
      return new ImportLink(record, source, view, names);
    });
  }

  evaluate(): Evaluation {
    if (this.isLinked) return this.evaluateGraph();
    const linked: EsModule[] = [];
    try {
      this.link(linked);
      for (const { record, shape, names } of linked)
        if (record.owner === 'project') checkImportedNames(record, shape, names);
    } catch (error) {
      // Unlike a failed evaluation, this may go well another time.
      for (const { record } of linked) Object.assign(record, { standard: undefined, compiled: undefined });
      throw error;
    }
    // An async generator's first step takes a turn, and the second must then start at once.
    const opening = linked.filter(({ awaits }) => awaits).map((module) => module.open());
    return opening.length === 0 ? this.evaluateGraph() : Promise.all(opening).then(() => this.evaluateGraph());
  }

  protected begin(): void {
    this.record.state = 'running';
  }

  protected enter(request: number): GraphNode | Evaluation {
    const { record } = this;
    const link = this.names.links[request]!;
    const source = link.record;
    if (source.state === 'new') {
      source.startedBy = record;
      source.importLine = this.shape.requests[request]!.line;
    }
    // Entering a package has rules of its own, such as a stopped clock.
    if (source.standard && source.linker === record.linker && source.owner === record.owner)
      return source.standard as EsModule;
    const pending = source.linker.evaluate(source, record, 'import');
    return pending ? pending.then(() => this.arrive(link, request)) : void this.arrive(link, request);
  }

  protected execute(): Evaluation {
    const { record } = this;
    if (record.owner === 'project')
      for (const source of this.dependencies()) if (source.state !== 'done') record.linker.noteCycle(record, source);
    if (!this.body) void this.open();
    const step = this.body!.next();
    return this.awaits ? (step as Promise<unknown> as Promise<void>) : undefined;
  }

  protected succeeded(): void {
    this.record.state = 'done';
    this.values.settle();
  }

  protected failed(error: unknown): void {
    this.record.linker.explainFailure(this.record, error);
  }

  private arrive(link: ImportLink, request: number): void {
    if (this.record.owner === 'project') checkLateNames(this.record, this.shape, request, link.record);
    link.arrive();
  }

  /** Makes the module's declarations, among them its functions, which a cycle may call before it has run. */
  private open(): unknown {
    this.body = this.instantiate(this.names.links, (read) => (this.readVariable = read));
    return this.body.next();
  }

  private read(variable: number): unknown {
    if (!this.body) void this.open();
    return this.readVariable!(variable);
  }
}
