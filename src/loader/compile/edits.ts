import { Lines } from '../../system/lines';

/** Triples of line, column and amount: what stood at or after that column of that line has moved by that amount. */
export type ColumnShifts = number[];

const LAST = 2 ** 30;

/** Changes to a text that leave every line where it was, so that a source map needs only its columns corrected. */
export class Edits {
  private readonly edits: { start: number; end: number; text: string; span: number }[] = [];
  private sourceLines?: Lines;

  constructor(private readonly source: string) {}

  get lines(): Lines {
    return (this.sourceLines ??= new Lines(this.source));
  }

  replace(start: number, end: number, text: string): void {
    this.edits.push({ start, end, text, span: LAST });
  }

  insert(at: number, text: string): void {
    this.replace(at, at, text);
  }

  /** Inserts what ends a node. Where several nodes end at one place, the innermost comes first. */
  close(at: number, text: string, node: { start: number; end: number }): void {
    // A program can be as long as its only statement.
    const span = 'body' in node && 'sourceType' in node ? LAST - 1 : node.end - node.start;
    this.edits.push({ start: at, end: at, text, span });
  }

  apply(): { text: string; shifts: ColumnShifts } {
    if (this.edits.length === 0) return { text: this.source, shifts: [] };
    const { lines } = this;
    const shifts: ColumnShifts = [];
    let text = '';
    let copiedTo = 0;
    for (const edit of this.edits.sort((a, b) => a.start - b.start || a.end - b.end || a.span - b.span)) {
      // What an earlier edit has replaced is no longer there to change.
      if (edit.start < copiedTo) continue;
      const lastLine = lines.lineAt(edit.end);
      const lineBreaks = lastLine - lines.lineAt(edit.start);
      const column = lines.columnAt(edit.end);
      text += this.source.slice(copiedTo, edit.start) + edit.text + '\n'.repeat(lineBreaks);
      shifts.push(lastLine, column, lineBreaks > 0 ? -column : edit.text.length - (edit.end - edit.start));
      copiedTo = edit.end;
    }
    return { text: text + this.source.slice(copiedTo), shifts };
  }
}
