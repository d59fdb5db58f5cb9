// c8 knows the line-based comments of c8, V8 and Node, in one spelling. This adds those that name a piece
// of syntax, as istanbul's do, and the other spellings.
import type { FileCoverageData, Range } from 'istanbul-lib-coverage';
import type { Comment, Node, Program } from 'oxc-parser';
import { languageOf } from '../loader/compile/parser';
import { forEachChild } from '../loader/compile/syntax';
import { lastIndexAtMost, Lines } from '../system/lines';

interface Span {
  readonly start: number;
  readonly end: number;
}

interface Hint extends Span {
  readonly tool: string;
  readonly kind: string;
  readonly count: number;
}

const MAY_HOLD_HINT = /(?:istanbul|[cv]8)\s+ignore\s|node:coverage\s/;
const HINT =
  /^[\s*!]*(istanbul|[cv]8|node:coverage)\s+(?:ignore\s+)?(next|if|else|file|start|stop|disable|enable)\b(?:\s+(\d+))?/;
const IGNORED = '\0';

function parseHints(
  path: string,
  source: string,
): { program: Program; comments: Comment[]; hints: Hint[] } | undefined {
  if (!MAY_HOLD_HINT.test(source)) return undefined;
  const { parseSync } = require('oxc-parser') as typeof import('oxc-parser');
  const { program, comments } = parseSync('module', source, { lang: languageOf(path), sourceType: 'unambiguous' });
  const hints = comments.flatMap(({ start, end, value }) => {
    const [, tool, kind, count = 1] = HINT.exec(value) ?? [];
    return tool ? { start, end, tool, kind: kind!, count: Number(count) } : [];
  });
  return { program, comments, hints };
}

export function isIgnoredFile(path: string, source: string): boolean {
  return /ignore\s+file/.test(source) && (parseHints(path, source)?.hints.some(({ kind }) => kind === 'file') ?? false);
}

/** In the order of their starts, and outer ones first. */
function nodesOf(program: Program): (Span & { node: Node })[] {
  const nodes: (Span & { node: Node })[] = [];
  const visit = (node: Node): void => {
    const declaration = ('declaration' in node && node.declaration) || node;
    const decorator = 'decorators' in declaration ? declaration.decorators?.[0] : undefined;
    nodes.push({ start: Math.min(node.start, decorator?.start ?? Infinity), end: node.end, node });
    forEachChild(node, visit);
  };
  forEachChild(program, visit);
  return nodes.sort((left, right) => left.start - right.start);
}

function spansOf(hints: readonly Hint[], program: Program, source: string): Span[] {
  const [nodes, lines] = [nodesOf(program), new Lines(source)];
  let opened: number | undefined;
  const spans = hints.flatMap((hint): Span[] => {
    const line = lines.lineAt(hint.start);
    const lineStart = lines.offsetOf(line, 0);
    const next = nodes[lastIndexAtMost(nodes.length, (index) => nodes[index]!.start, hint.start) + 1];
    if (hint.kind === 'start' || hint.kind === 'disable') opened ??= lineStart;
    if (hint.kind === 'stop' || hint.kind === 'enable') {
      const start = opened ?? hint.start;
      opened = undefined;
      return [{ start, end: hint.end }];
    }
    if (hint.kind === 'next' && hint.tool === 'istanbul') return [{ start: hint.start, end: next?.end ?? hint.end }];
    if (hint.kind === 'next') {
      const count = /\w/.test(source.slice(lineStart, hint.start)) ? 0 : hint.count;
      return [{ start: lineStart, end: lines.offsetOf(line + count + 1, 0) }];
    }
    const choice = next?.node.type === 'IfStatement' ? next.node : undefined;
    if (choice && hint.kind === 'if') return [hint, choice.consequent];
    return choice?.alternate && hint.kind === 'else'
      ? [hint, { start: choice.consequent.end, end: choice.end }]
      : [hint];
  });
  return opened === undefined ? spans : [...spans, { start: opened, end: source.length }];
}

/** Counts as covered each line, function and branch that has no code outside what the comments name. */
export function applyIgnoreComments(coverage: FileCoverageData, source: string): void {
  const parsed = parseHints(coverage.path, source);
  if (!parsed?.hints.length) return;
  const characters = source.split('');
  for (const { start, end } of parsed.comments) characters.fill(' ', start, end);
  for (const { start, end } of spansOf(parsed.hints, parsed.program, source)) characters.fill(IGNORED, start, end);
  const masked = characters.join('');
  const lineStarts = [0, ...Array.from(source.matchAll(/\n/g), ({ index }) => index + 1)];

  const isIgnored = ({ start, end }: Range): boolean => {
    const text = masked.slice(lineStarts[start.line - 1]! + start.column, lineStarts[end.line - 1]! + end.column);
    const isWithin = text === '' && masked[lineStarts[start.line - 1]!] === IGNORED;
    return isWithin || (!/\b(?!else\b)\w/.test(text) && text.includes(IGNORED));
  };
  const { s, f, b } = coverage;
  for (const [key, range] of Object.entries(coverage.statementMap)) if (!s[key] && isIgnored(range)) s[key] = 1;
  for (const [key, { loc }] of Object.entries(coverage.fnMap)) if (!f[key] && isIgnored(loc)) f[key] = 1;
  for (const [key, { loc }] of Object.entries(coverage.branchMap)) if (!b[key]![0] && isIgnored(loc)) b[key] = [1];
}
