import { probedInUse, type ProbedModule } from './probed-module';

/** What one module's probes have counted since they were last read. */
export interface SlotCounts {
  path: string;
  /** Pairs of a slot and its count. */
  hits: number[];
  /** Given only the first time. */
  first?: { source: string; sitesJson: string };
}

export class SlotReader {
  private readonly described = new WeakSet<ProbedModule>();

  /** Takes the counts of the modules that have run since the last call. */
  take(): SlotCounts[] {
    const taken = Array.from(probedInUse, (module): SlotCounts => {
      const { path, source, slots, output } = module;
      const hits: number[] = [];
      for (let slot = 0; slot < slots.length; slot++) if (slots[slot]) hits.push(slot, slots[slot]!);
      slots.fill(0);
      if (this.described.has(module)) return { path, hits };
      this.described.add(module);
      return { path, hits, first: { source, sitesJson: output.sitesJson } };
    });
    probedInUse.clear();
    return taken;
  }
}
