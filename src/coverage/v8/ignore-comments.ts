// c8 knows the line-based comments of c8, V8 and Node, in one spelling. This adds those that name a piece
// of syntax, as istanbul's do, and the other spellings.
import type { FileCoverageData, Range } from 'istanbul-lib-coverage';
import type { Node, Program } from 'oxc-parser';
import {
  ignoredLines,
  IgnoredText,
  readHints,
  type Hint,
  type Stretch,
} from '../../loader/compile/instrument/ignore-hints';
import { forEachChild, startOf } from '../../loader/compile/syntax';
import { lastIndexAtMost } from '../../system/lines';
import { parseSource } from '../source-file';

/** In the order of their starts, and outer ones first. */
function nodesOf(program: Program): (Stretch & { node: Node })[] {
  const nodes: (Stretch & { node: Node })[] = [];
  const visit = (node: Node): void => {
    nodes.push({ start: startOf(node), end: node.end, node });
    forEachChild(node, visit);
  };
  forEachChild(program, visit);
  return nodes.sort((left, right) => left.start - right.start);
}

function ignoredSyntax(hints: readonly Hint[], program: Program): Stretch[] {
  const nodes = nodesOf(program);
  return hints.flatMap((hint): Stretch[] => {
    const next = nodes[lastIndexAtMost(nodes.length, (index) => nodes[index]!.start, hint.start) + 1];
    if (hint.kind === 'next') return [{ start: hint.start, end: next?.end ?? hint.end }];
    const choice = next?.node.type === 'IfStatement' ? next.node : undefined;
    if (choice && hint.kind === 'if') return [hint, choice.consequent];
    return choice?.alternate && hint.kind === 'else'
      ? [hint, { start: choice.consequent.end, end: choice.end }]
      : [hint];
  });
}

/** Counts as covered each line, function and branch that has no code outside what the comments name. */
export function applyIgnoreComments(coverage: FileCoverageData, source: string): void {
  const hints = readHints(coverage.path, source);
  if (hints.length === 0) return;
  const { program } = parseSource(coverage.path, source);
  const ignored = new IgnoredText(coverage.path, source, [
    ...ignoredLines(hints, source),
    ...ignoredSyntax(hints, program),
  ]);
  const lineStarts = [0, ...Array.from(source.matchAll(/\n/g), ({ index }) => index + 1)];

  const isIgnored = (range: Range): boolean => {
    const lineStart = lineStarts[range.start.line - 1]!;
    const [start, end] = [lineStart + range.start.column, lineStarts[range.end.line - 1]! + range.end.column];
    return start < end ? ignored.holdsAllCodeOf({ start, end }) : ignored.holds(lineStart);
  };
  const { s, f, b } = coverage;
  for (const [key, range] of Object.entries(coverage.statementMap)) if (!s[key] && isIgnored(range)) s[key] = 1;
  for (const [key, { loc }] of Object.entries(coverage.fnMap)) if (!f[key] && isIgnored(loc)) f[key] = 1;
  for (const [key, { loc }] of Object.entries(coverage.branchMap)) if (!b[key]![0] && isIgnored(loc)) b[key] = [1];
}
