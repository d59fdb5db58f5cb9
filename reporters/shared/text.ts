import type { SourceLocation, StackFrame, Totals } from '../../src/events/events';

// eslint-disable-next-line no-control-regex -- these sequences are made of control characters
const TERMINAL_CODES = /\x1b\[[0-?]*[ -/]*[@-~]|\x1b\][^\x07\x1b\n]*(?:\x07|\x1b\\)/g;

/** What XML forbids, a terminal obeys, or a reader cannot see reordering a line. Tab and line feed are left out. */
const UNPRINTABLE = /[^\P{Cc}\t\n]|[\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu;

/** Strips colour codes and the like. */
export function plainText(text: string): string {
  return text.includes('\x1b') ? text.replace(TERMINAL_CODES, '') : text;
}

/** Spells out each character that cannot be shown, as a JavaScript string would. */
export function spellOutControls(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    if (character === '\r') return '\\r';
    const hex = character.charCodeAt(0).toString(16);
    return hex.length > 2 ? `\\u${hex}` : `\\x${hex.padStart(2, '0')}`;
  });
}

export function printable(text: string): string {
  return spellOutControls(plainText(text).replaceAll('\r\n', '\n'));
}

export function printableLines(text: string): string[] {
  return printable(text).trimEnd().split('\n');
}

export function singleLine(text: string): string {
  return spellOutControls(plainText(text)).replaceAll('\n', '\\n').replaceAll('\t', '\\t');
}

export function shorten(text: string, maxLength: number): string {
  if (text.length <= maxLength) return text;
  return `${text.slice(0, maxLength - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

export function indent(lines: string[], prefix = '  '): string[] {
  return lines.map((line) => (line === '' ? line : prefix + line));
}

/** Joins the paragraphs that have any lines, with an empty line between them. */
export function joinParagraphs(paragraphs: string[][]): string[] {
  return paragraphs.filter((lines) => lines.length > 0).flatMap((lines, index) => (index ? ['', ...lines] : lines));
}

/** Orders by code unit, so that the result does not depend on the machine's locale. */
export function compareText(left: string, right: string): number {
  return Number(left > right) - Number(left < right);
}

export function formatCount(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatDuration(durationMs: number): string {
  if (durationMs < 999.5) return `${Math.round(durationMs)} ms`;
  if (durationMs < 59_995) return `${(durationMs / 1000).toFixed(2)} s`;
  const seconds = Math.round(durationMs / 1000);
  return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}

export function formatTotals({ passed, failed, skipped }: Totals): string {
  return `${passed} passed, ${failed} failed, ${skipped} skipped`;
}

export function formatPlace({ file, line }: SourceLocation): string {
  return `${singleLine(file)}:${line}`;
}

export function formatFrame(frame: StackFrame): string {
  return `at ${singleLine(frame.name || '<anonymous>')} (${formatPlace(frame)}:${frame.column})`;
}
