import { relative } from 'node:path';
import type { ModuleRecord } from '../module-record';

interface Note {
  /** From the module that was read too early to the one that read it. */
  readonly chain: readonly ModuleRecord[];
  readonly name?: string;
}

/** What a value that was read too early tends to lead to. */
const SYMPTOM = /\bundefined\b|\bNaN\b|is not a (?:function|constructor)|before initialization|resolve dependenc/;
const HEADING = 'This may come from an import cycle:';
const MAX_SHOWN = 3;

function chainOf(reader: ModuleRecord, source: ModuleRecord): ModuleRecord[] | undefined {
  const chain = new Set<ModuleRecord>();
  for (let next: ModuleRecord | undefined = reader; next && !chain.has(next); next = next.startedBy) {
    chain.add(next);
    if (next === source) return [...chain].reverse();
  }
  return undefined;
}

/** Remembers where project files got at each other before they had run, to name that as the cause of a failure. */
export class CycleNotes {
  private readonly notes: Note[] = [];

  constructor(private readonly root: string) {}

  add(reader: ModuleRecord, source: ModuleRecord, name?: string): void {
    const chain = reader.owner === 'project' && source.owner === 'project' ? chainOf(reader, source) : undefined;
    const isKnown = (note: Note): boolean =>
      note.name === name && note.chain[0] === source && note.chain.at(-1) === reader;
    if (chain && !this.notes.some(isKnown)) this.notes.push({ chain, name });
  }

  /** What to add to a failure's message. A cycle through which nothing was seen to be read counts only for `failed`. */
  explain(message: string, failed?: ModuleRecord): string {
    if (this.notes.length === 0 || !SYMPTOM.test(message) || message.includes(HEADING)) return '';
    const latestFirst = this.notes.toReversed();
    const reads = latestFirst.filter(({ name }) => name !== undefined);
    const [inFailed] = [reads, latestFirst]
      .map((notes) => notes.filter(({ chain }) => chain.at(-1) === failed))
      .filter(({ length }) => length > 0);
    const lines = (inFailed ?? reads).slice(0, MAX_SHOWN).map(({ chain, name }) => {
      const files = chain.map(({ path }) => relative(this.root, path).replaceAll('\\', '/'));
      const read = name === undefined ? 'ran' : `read '${name}'`;
      return `\n  ${[...files, files[0]].join(' → ')}\n  ${files.at(-1)} ${read} before ${files[0]} had finished.`;
    });
    const remedy = 'Move what both need to a file of its own, or read it later, inside a function.';
    return lines.length === 0 ? '' : `\n\n${HEADING}${lines.join('')}\n${remedy}`;
  }
}
