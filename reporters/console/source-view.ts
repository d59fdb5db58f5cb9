import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { SourceLocation } from '../../src/events/events';
import { pathBelow } from '../shared/paths';
import { shorten, spellOutControls } from '../shared/text';
import type { Style } from './style';

const LINES_AROUND = 2;
const MAX_LINE_LENGTH = 160;

export type SourceView = (location: SourceLocation) => string[];

function readLines(root: string, file: string): string[] {
  const path = resolve(root, file);
  if (pathBelow(root, path) === undefined) return [];
  try {
    return readFileSync(path, 'utf8')
      .replace(/^\ufeff/, '')
      .trimEnd()
      .split(/\r?\n/);
  } catch {
    // A merged run may have been made on another machine.
    return [];
  }
}

function showCode(code: string): string {
  return spellOutControls(code).replaceAll('\t', '  ');
}

function showExcerpt(lines: string[], { line, column }: SourceLocation, style: Style): string[] {
  if (lines[line - 1] === undefined) return [];
  const first = Math.max(line - LINES_AROUND, 1);
  const numberWidth = String(Math.min(line + LINES_AROUND, lines.length)).length;
  const gutter = (label: number | ''): string => style.dim(`${String(label).padStart(numberWidth)} │`);
  return lines.slice(first - 1, line + LINES_AROUND).flatMap((code, index) => {
    const text = `${gutter(first + index)} ${showCode(shorten(code, MAX_LINE_LENGTH))}`.trimEnd();
    if (first + index !== line) return [`  ${text}`];
    const marked = `${style.red('>')} ${text}`;
    if (!column || column > Math.min(code.length, MAX_LINE_LENGTH)) return [marked];
    return [marked, `  ${gutter('')} ${' '.repeat(showCode(code.slice(0, column - 1)).length)}${style.red('^')}`];
  });
}

/** Shows the source around a place, or nothing where it cannot be read. */
export function createSourceView(root: string, style: Style): SourceView {
  const linesByFile = new Map<string, string[]>();
  return (location) => {
    const lines = linesByFile.get(location.file) ?? readLines(root, location.file);
    linesByFile.set(location.file, lines);
    return showExcerpt(lines, location, style);
  };
}
