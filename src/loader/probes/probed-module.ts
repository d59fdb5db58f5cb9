import { CompiledModule } from '../cache/compiled-module';
import type { ModuleFunction } from '../cache/compiled-script';

/** Those that have run since whoever reads their slots last emptied this set. */
export const probedInUse = new Set<ProbedModule>();

/** A project file with probes in it. All namespaces share its slots. */
export class ProbedModule extends CompiledModule {
  readonly slots: Float64Array;

  /** `compilePlain` gives the same source without probes. */
  constructor(
    readonly compilePlain: () => CompiledModule,
    ...parts: ConstructorParameters<typeof CompiledModule>
  ) {
    super(...parts);
    this.slots = new Float64Array(this.output.summary.probes!.slotCount);
  }

  override instantiate(): ModuleFunction {
    probedInUse.add(this);
    return super.instantiate();
  }

  protected override factoryFrom(takeSlots: unknown): ModuleFunction {
    return (takeSlots as (slots: Float64Array) => ModuleFunction)(this.slots);
  }
}
