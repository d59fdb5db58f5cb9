/** The first lines say what happened, and the last how it ended. */
const [HEAD_LINES, TAIL_LINES] = [30, 20];
/** Fewer are not worth a fold. */
const MIN_FOLDED_LINES = 10;

export const MAX_LINE_LENGTH = 2000;

/** Of a short text, all is in `head`. */
export function splitForFolding<Line>(lines: readonly Line[]): { head: Line[]; folded: Line[]; tail: Line[] } {
  if (lines.length < HEAD_LINES + MIN_FOLDED_LINES + TAIL_LINES) return { head: [...lines], folded: [], tail: [] };
  return {
    head: lines.slice(0, HEAD_LINES),
    folded: lines.slice(HEAD_LINES, -TAIL_LINES),
    tail: lines.slice(-TAIL_LINES),
  };
}
