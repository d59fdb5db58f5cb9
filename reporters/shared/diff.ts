import type { ErrorInfo } from '../../src/events/events';
import { formatCount, printableLines, shorten, spellOutControls } from './text';

/** A line of a message or of a diff. `side` is absent where the line belongs to both sides or to neither. */
export interface MarkedLine {
  text: string;
  side?: 'expected' | 'actual';
}

const CONTEXT_LINES = 3;
const BRIEF = { linesPerChange: 50, lines: 200, lineLength: 300 };
const WHOLE = { linesPerChange: Infinity, lines: Infinity, lineLength: Infinity };
/** A diff costs about the number of lines times the number of edits. */
const MAX_EDITS = 400;
const MAX_COMPARED_LINES = 20_000;

type Limits = typeof BRIEF;

interface Stretch {
  lines: string[];
  side?: MarkedLine['side'];
}

function countCommonStart(left: ArrayLike<string>, right: ArrayLike<string>): number {
  let count = 0;
  while (count < left.length && left[count] === right[count]) count += 1;
  return count;
}

function alignLines(expected: string[], actual: string[]): Stretch[] {
  const worthComparing = expected.length + actual.length > 2 && expected.length + actual.length <= MAX_COMPARED_LINES;
  const changes = worthComparing
    ? (require('diff') as typeof import('diff')).diffArrays(expected, actual, { maxEditLength: MAX_EDITS })
    : undefined;
  return (
    changes?.map(({ value, added, removed }): Stretch => {
      return { lines: value, side: added ? 'actual' : removed ? 'expected' : undefined };
    }) ?? [
      { lines: expected, side: 'expected' },
      { lines: actual, side: 'actual' },
    ]
  );
}

function splitIntoStretches(expected: string[], actual: string[]): Stretch[] {
  const start = countCommonStart(expected, actual);
  const end = countCommonStart(expected.slice(start).reverse(), actual.slice(start).reverse());
  return [
    { lines: expected.slice(0, start) },
    ...alignLines(expected.slice(start, expected.length - end), actual.slice(start, actual.length - end)),
    { lines: expected.slice(expected.length - end) },
  ].filter(({ lines }) => lines.length > 0);
}

/** Of a long line, keeps the part where it starts to differ from its counterpart. */
function focusLine(line: string, { lineLength }: Limits, counterpart = ''): string {
  const start = line.length > lineLength ? countCommonStart(line, counterpart) - 40 : 0;
  // Colour codes are spelt out rather than stripped: they may be the very difference.
  return spellOutControls(shorten(start > 0 ? `…${line.slice(start)}` : line, lineLength));
}

function showChange({ lines, side }: Stretch, counterpart: Stretch | undefined, limits: Limits): MarkedLine[] {
  const sign = side === 'expected' ? '-' : '+';
  const shown = lines
    .slice(0, limits.linesPerChange)
    .map((line, index) => focusLine(line, limits, counterpart?.lines[index]));
  if (lines.length > shown.length) shown.push(`… ${formatCount(lines.length - shown.length, 'more line')}`);
  return shown.map((text) => ({ text: `${sign} ${text}`, side }));
}

function showContext(lines: string[], leading: number, trailing: number, limits: Limits): MarkedLine[] {
  const hidden = lines.length - leading - trailing;
  const shown =
    hidden > 1 ? [...lines.slice(0, leading), `… ${hidden} equal lines`, ...lines.slice(leading + hidden)] : lines;
  return shown.map((line) => ({ text: `  ${focusLine(line, limits)}` }));
}

/** A line diff under a legend, of bounded size unless it `isWhole`. Empty where the error has no comparison. */
export function diffOf({ comparison }: ErrorInfo, isWhole = false): MarkedLine[] {
  const limits = isWhole ? WHOLE : BRIEF;
  if (!comparison) return [];
  if (comparison.expected === comparison.actual) return [{ text: 'The expected and the actual value print alike.' }];
  const stretches = splitIntoStretches(comparison.expected.split('\n'), comparison.actual.split('\n'));
  const lines = stretches.flatMap((stretch, index) => {
    const [before, after] = [stretches[index - 1], stretches[index + 1]];
    if (stretch.side) return showChange(stretch, after?.side ? after : before?.side ? before : undefined, limits);
    return showContext(stretch.lines, before ? CONTEXT_LINES : 0, after ? CONTEXT_LINES : 0, limits);
  });
  return [
    { text: '- Expected', side: 'expected' },
    { text: '+ Actual', side: 'actual' },
    { text: '' },
    ...lines.slice(0, limits.lines),
    ...(lines.length > limits.lines ? [{ text: '  … more differences follow' }] : []),
  ];
}

/** Jest's legend and node:assert's. Both put `-` before what was expected. */
const DIFF_LEGEND = /^(- Expected|\+ actual - expected)/i;

/** The lines of the message, with those of a diff inside it marked. */
export function markMessage({ message, assertion }: ErrorInfo): MarkedLine[] {
  let inDiff = false;
  // In a diff, the end of a line may be the very difference.
  const hasDiff = message.includes('\r\n') && printableLines(message).some((text) => DIFF_LEGEND.test(text));
  return printableLines(hasDiff ? message.replaceAll('\r', '\\r') : message).map((text): MarkedLine => {
    inDiff ||= DIFF_LEGEND.test(text);
    if (text.startsWith('+ actual - expected')) return { text };
    if (inDiff ? text.startsWith('-') : assertion && /^Expected[\w ]*: /.test(text)) return { text, side: 'expected' };
    if (inDiff ? text.startsWith('+') : assertion && /^Received[\w ]*: /.test(text)) return { text, side: 'actual' };
    return { text };
  });
}
