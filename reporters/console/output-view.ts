import type { Output } from '../shared/results';
import { printableLines } from '../shared/text';
import { fold } from './fold';
import type { Style } from './style';

/** The gutter keeps what a test printed from being taken for a line of the report. */
export function showOutput(output: Output, style: Style): string[] {
  const linesOf = (text: string): string[] =>
    style.isUnfolded
      ? printableLines(text)
      : fold(printableLines(text).map((line) => ({ text: line }))).map((line) => line.text);
  return (['stdout', 'stderr'] as const).flatMap((stream) =>
    output[stream] === ''
      ? []
      : linesOf(output[stream]).map((line, index) =>
          `${style.dim(index === 0 ? `${stream} │` : '       │')} ${line}`.trimEnd(),
        ),
  );
}
