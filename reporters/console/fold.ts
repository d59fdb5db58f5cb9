import type { MarkedLine } from '../shared/diff';
import { MAX_LINE_LENGTH, splitForFolding } from '../shared/folding';
import { shorten } from '../shared/text';

const REMEDY = '(-r tree shows all)';

function foldLine(line: MarkedLine): MarkedLine {
  if (line.text.length <= MAX_LINE_LENGTH) return line;
  const start = shorten(line.text, MAX_LINE_LENGTH / 2);
  return { ...line, text: `${start} ${line.text.length - start.length + 1} more characters ${REMEDY}` };
}

/** Leaves out the middle of a long text and the end of a long line, and says so. */
export function fold(lines: readonly MarkedLine[]): MarkedLine[] {
  const { head, folded, tail } = splitForFolding(lines);
  return [...head, ...(folded.length > 0 ? [{ text: `… ${folded.length} more lines ${REMEDY}` }] : []), ...tail].map(
    foldLine,
  );
}

/** A brief diff shows the start of each change, which says more than the two ends of the whole one. */
export function foldDiff(brief: readonly MarkedLine[], whole: readonly MarkedLine[]): MarkedLine[] {
  const isCut = brief.length !== whole.length || brief.some(({ text }, index) => text !== whole[index]!.text);
  return isCut ? [...brief, { text: `The diff is cut short ${REMEDY}` }] : fold(whole);
}
