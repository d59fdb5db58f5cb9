// The stage that puts probes into a source, before its types are removed. So all three compilers carry them alike, and
// nothing that a compiler makes up gets one.
import { checksum } from '../../../system/files';
import type { Edits } from '../edits';
import { SLOTS_PREFIX, type Probes, type ProbeSetName } from '../output';
import { placeCoverageProbes } from './coverage-probes';
import { ProbeWriter, type SourceFile } from './probe-writer';

/** A set places its probes, and returns what each of its slots stands for, as data that JSON can hold. */
const PROBE_SETS = { coverage: placeCoverageProbes } satisfies Record<
  ProbeSetName,
  (file: SourceFile, writer: ProbeWriter) => unknown
>;

export type ProbeSites = { [Name in ProbeSetName]?: ReturnType<(typeof PROBE_SETS)[Name]> };

/** Without `edits`, it only tells where the probes would be. */
export function instrument(
  file: SourceFile,
  sets: readonly ProbeSetName[],
  edits?: Edits,
): { probes: Probes; sites: ProbeSites } {
  const variable = SLOTS_PREFIX + checksum(file.path).toString(36);
  const writer = new ProbeWriter(file.program, file.source, variable);
  const sites: ProbeSites = Object.fromEntries(sets.map((name) => [name, PROBE_SETS[name](file, writer)]));
  if (edits) writer.writeTo(edits);
  return { probes: { variable, slotCount: writer.slotCount }, sites };
}
