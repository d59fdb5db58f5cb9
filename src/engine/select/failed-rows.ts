/** What a row's name says of its values. Nothing, if the name may be made of its position. */
function labelOf(index: number, name: string): string | undefined {
  if (name.startsWith(`[${index}] `)) return name.slice(`[${index}] `.length);
  return name.match(/\d+/g)?.some((digits) => +digits === index || +digits === index - 1) ? undefined : name;
}

/** The rows of one method that failed last time. Rows move, so they are known by their names and not their ids. */
export class FailedRows {
  private readonly labels = new Set<string | undefined>();
  private readonly unseen = new Set<string | undefined>();

  add(index: number, name: string): void {
    for (const set of [this.labels, this.unseen]) set.add(labelOf(index, name));
  }

  matches(index: number, name: string): boolean {
    const label = labelOf(index, name) ?? name;
    this.unseen.delete(label);
    return this.labels.has(label) || this.labels.has(undefined);
  }

  /** After every row was offered to `matches`. A failed row that was not among them may now be any of the others. */
  get areAllFound(): boolean {
    return this.unseen.size === 0;
  }
}
