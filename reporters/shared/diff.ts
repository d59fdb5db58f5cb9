import type { ErrorInfo } from '../../src/events/events';
import { formatCount, printableLines, shorten, spellOutControls } from './text';

/** A line of a message or of a diff. `side` is absent where the line belongs to both sides or to neither. */
export interface MarkedLine {
  text: string;
  side?: 'expected' | 'actual';
}

const CONTEXT_LINES = 3;
const MAX_LINES_PER_CHANGE = 50;
const MAX_LINES = 200;
const MAX_LINE_LENGTH = 300;
/** A diff costs about the number of lines times the number of edits. */
const MAX_EDITS = 400;
const MAX_COMPARED_LINES = 20_000;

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
function focusLine(line: string, counterpart = ''): string {
  const start = line.length > MAX_LINE_LENGTH ? countCommonStart(line, counterpart) - 40 : 0;
  // Colour codes are spelt out rather than stripped: they may be the very difference.
  return spellOutControls(shorten(start > 0 ? `…${line.slice(start)}` : line, MAX_LINE_LENGTH));
}

function showChange({ lines, side }: Stretch, counterpart: Stretch | undefined): MarkedLine[] {
  const sign = side === 'expected' ? '-' : '+';
  const shown = lines.slice(0, MAX_LINES_PER_CHANGE).map((line, index) => focusLine(line, counterpart?.lines[index]));
  if (lines.length > shown.length) shown.push(`… ${formatCount(lines.length - shown.length, 'more line')}`);
  return shown.map((text) => ({ text: `${sign} ${text}`, side }));
}

function showContext(lines: string[], leading: number, trailing: number): MarkedLine[] {
  const hidden = lines.length - leading - trailing;
  const shown =
    hidden > 1 ? [...lines.slice(0, leading), `… ${hidden} equal lines`, ...lines.slice(leading + hidden)] : lines;
  return shown.map((line) => ({ text: `  ${focusLine(line)}` }));
}

/** A line diff of bounded size and cost, under a legend. Empty where the error has no comparison. */
export function diffOf({ comparison }: ErrorInfo): MarkedLine[] {
  if (!comparison) return [];
  if (comparison.expected === comparison.actual) return [{ text: 'The expected and the actual value print alike.' }];
  const stretches = splitIntoStretches(comparison.expected.split('\n'), comparison.actual.split('\n'));
  const lines = stretches.flatMap((stretch, index) => {
    const [before, after] = [stretches[index - 1], stretches[index + 1]];
    if (stretch.side) return showChange(stretch, after?.side ? after : before?.side ? before : undefined);
    return showContext(stretch.lines, before ? CONTEXT_LINES : 0, after ? CONTEXT_LINES : 0);
  });
  return [
    { text: '- Expected', side: 'expected' },
    { text: '+ Actual', side: 'actual' },
    { text: '' },
    ...lines.slice(0, MAX_LINES),
    ...(lines.length > MAX_LINES ? [{ text: '  … more differences follow' }] : []),
  ];
}

/** Jest's legend and node:assert's. Both put `-` before what was expected. */
const DIFF_LEGEND = /^(- Expected|\+ actual - expected)/i;

/** The lines of the message, with those of a diff inside it marked. */
export function markMessage({ message, assertion }: ErrorInfo): MarkedLine[] {
  let inDiff = false;
  return printableLines(message).map((text): MarkedLine => {
    inDiff ||= DIFF_LEGEND.test(text);
    if (text.startsWith('+ actual - expected')) return { text };
    if (inDiff ? text.startsWith('-') : assertion && /^Expected[\w ]*: /.test(text)) return { text, side: 'expected' };
    if (inDiff ? text.startsWith('+') : assertion && /^Received[\w ]*: /.test(text)) return { text, side: 'actual' };
    return { text };
  });
}
