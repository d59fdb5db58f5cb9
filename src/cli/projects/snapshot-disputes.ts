import type { SnapshotUse } from '../../snapshots/records';
import type { Project } from '../options/project';

/** Finds the snapshots that two projects of one file would write differently. Both pass now, and one fails next time. */
export class SnapshotDisputes {
  /** For each snapshot, the text that each project gave it, or nothing where that left it as it was. */
  private readonly texts = new Map<string, Map<string, string | undefined>>();

  note(file: string, { name, sharesFiles }: Project, use: SnapshotUse): void {
    if (!sharesFiles || !('at' in use) || typeof use.at !== 'string') return;
    const snapshot = `'${use.at}' of ${file}`;
    const byProject = this.texts.get(snapshot) ?? new Map<string, string | undefined>();
    this.texts.set(snapshot, byProject.set(name!, use.change?.text ?? byProject.get(name!)));
  }

  describe(): string[] {
    return [...this.texts]
      .filter(([, byProject]) => new Set(byProject.values()).size > 1)
      .map(
        ([snapshot, byProject]) =>
          `The snapshot ${snapshot} differs between the projects ${[...byProject.keys()].sort().join(', ')}, ` +
          'so the next run will fail. Give it a name for each, as in toMatchSnapshot(process.env.TARGET).',
      );
  }
}
