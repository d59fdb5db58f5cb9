import { factsOf, moduleOf } from '../../annotations/source-facts';
import { entriesIn, type Entry, type Spec, type Suite } from '../declare/declarations';

/** Only the first line of each call is known. So a line belongs to the last declaration that starts at or above it. */
export class LineIndex {
  private readonly owners = new Map<number, Set<Entry>>();

  constructor(private readonly root: Suite) {}

  selects(line: number, spec: Spec): boolean {
    if (!this.owners.has(line)) this.owners.set(line, this.ownersOf(line));
    const owners = this.owners.get(line)!;
    for (let at: Spec | Suite | undefined = spec; at; at = at.parent) if (owners.has(at)) return true;
    return false;
  }

  /** Several, where a loop or `each` declares them on one line. A hook's line stands for its suite. */
  private ownersOf(line: number): Set<Entry> {
    const above = [...entriesIn(this.root)].filter((entry) => this.lineOf(entry, line) <= line);
    const nearest = above.reduce((latest, entry) => Math.max(latest, this.lineOf(entry, line)), 0);
    const owners = above.filter((entry) => this.lineOf(entry, line) === nearest);
    return new Set(owners.map((entry) => (entry.kind === 'hook' ? entry.parent : entry)));
  }

  /** A class counts only for its own lines, since a test may follow a helper's class in the same function. */
  private lineOf(entry: Entry, asked: number): number {
    const { path } = this.root.site!;
    if (entry.kind !== 'class') return entry.site?.path === path ? entry.site.line : Infinity;
    const [first, last] = factsOf(entry.type)?.span ?? [Infinity, 0];
    return moduleOf(entry.type)?.file === path && asked <= last ? first : Infinity;
  }
}
