import type { Output } from '../shared/results';
import { printableLines } from '../shared/text';
import type { Style } from './style';

/** The gutter keeps what a test printed from being taken for a line of the report. */
export function showOutput(output: Output, style: Style): string[] {
  return (['stdout', 'stderr'] as const).flatMap((stream) =>
    output[stream] === ''
      ? []
      : printableLines(output[stream]).map((line, index) =>
          `${style.dim(index === 0 ? `${stream} │` : '       │')} ${line}`.trimEnd(),
        ),
  );
}
