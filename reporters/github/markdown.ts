import { printable, shorten, singleLine } from '../shared/text';

const MAX_INLINE_LENGTH = 500;
const MAX_BLOCK_LENGTH = 8000;

/** Markdown lets a backslash escape any ASCII punctuation; these are the marks that can start markup within a line. */
export function inlineText(text: string): string {
  return singleLine(shorten(text, MAX_INLINE_LENGTH)).replace(/[\\`*_~[\]<>&|#$:@]/g, '\\$&');
}

export function codeBlock(text: string): string {
  const code = printable(shorten(text, MAX_BLOCK_LENGTH)).trimEnd();
  const longestRun = (code.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 2);
  const fence = '`'.repeat(longestRun + 1);
  return `${fence}text\n${code}\n${fence}`;
}

export function tableRow(cells: string[]): string {
  return `| ${cells.map(inlineText).join(' | ')} |`;
}

export function tableHead(titles: string[]): string {
  return `${tableRow(titles)}\n${tableRow(titles.map(() => '---'))}`;
}
