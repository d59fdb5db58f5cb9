/** The ids of the classes and the method that hold a test, and its own. Some are none, which does no harm. */
function* holdersOf(id: string): Generator<string> {
  for (let at = id.indexOf('::'); at >= 0 && at < id.length; at++)
    if (id[at] === '.' || id[at] === '[') yield id.slice(0, at);
  yield id;
}

/** Ids of files, classes, methods and rows, each of which stands for all that it holds. */
export class IdSet {
  private readonly ids: ReadonlySet<string>;
  private readonly holders = new Set<string>();
  private readonly hasWholeFile: boolean;

  constructor(ids: readonly string[]) {
    this.ids = new Set(ids);
    this.hasWholeFile = ids.some((id) => id.endsWith('::'));
    for (const id of ids) for (const holder of holdersOf(id)) this.holders.add(holder);
  }

  /** Whether the id, or something that holds it, is in the set. */
  covers(id: string): boolean {
    if (this.hasWholeFile) return true;
    for (const holder of holdersOf(id)) if (this.ids.has(holder)) return true;
    return false;
  }

  /** Whether the id, or something that it holds, is in the set. */
  reachesInto(id: string): boolean {
    return id.endsWith('::') ? this.ids.size > 0 : this.holders.has(id);
  }
}
