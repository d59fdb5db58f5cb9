import type { CallExpression, Node } from 'oxc-parser';
import { languageOf, parseProgram } from '../../loader/compile/parser';
import { forEachChild, nameOf } from '../../loader/compile/syntax';
import type { CallSite } from '../records';
import { asTemplate } from '../snapshot-file';

export interface InlineEdit {
  readonly site: CallSite;
  readonly text: string;
}

interface Call {
  readonly node: CallExpression;
  readonly name: Node;
}

function matcherCallsIn(node: Node, calls: Call[] = []): Call[] {
  if (node.type === 'CallExpression' && node.callee.type === 'MemberExpression') {
    const { property, computed } = node.callee;
    if (nameOf(property, computed)?.endsWith('InlineSnapshot')) calls.push({ node, name: property });
  }
  forEachChild(node, (child) => matcherCallsIn(child, calls));
  return calls;
}

/** Its lines stand one step further in than the line of the call. */
function literalFor(text: string, source: string, { name }: Call): string {
  const margin = /^[ \t]*/.exec(source.slice(source.lastIndexOf('\n', name.start) + 1))![0];
  const step = margin.includes('\t') ? '\t' : '  ';
  const lines = text.split('\n');
  const indented = lines.map((line, index) => {
    if (index === 0) return line;
    return index === lines.length - 1 ? margin : line && margin + step + line;
  });
  return asTemplate(indented.join(source.includes('\r\n') ? '\r\n' : '\n'));
}

/** Changes nothing but the snapshots. `missed` are the edits at whose place there is no call of their matcher. */
export function withInlineSnapshots(
  source: string,
  path: string,
  edits: readonly InlineEdit[],
): { source: string; missed: InlineEdit[] } {
  const calls = matcherCallsIn(parseProgram(source, { lang: languageOf(path) }).program);
  const lineStarts = [
    0,
    ...Array.from(source.matchAll(/\r\n|[\n\r\u2028\u2029]/g), (end) => end.index + end[0].length),
  ];
  const missed: InlineEdit[] = [];
  const found = new Map<Call, InlineEdit>();
  for (const edit of edits) {
    const { line, column, matcher } = edit.site;
    const offset = (lineStarts[line - 1] ?? NaN) + column - 1;
    const call = calls.findLast(
      ({ node, name }) => nameOf(name) === matcher && node.start <= offset && offset < node.end,
    );
    const isSpread = call?.node.arguments.some(({ type }) => type === 'SpreadElement');
    // Any other expression may be a helper's parameter, which stands for many snapshots.
    const old = call?.node.arguments[edit.site.hasProperties ? 1 : 0];
    const isLiteral = !old || old.type === 'Literal' || old.type === 'TemplateLiteral';
    if (call && !isSpread && isLiteral && (found.get(call) ?? edit).text === edit.text) found.set(call, edit);
    else missed.push(edit);
  }

  const splices = Array.from(found, ([call, { site, text }]) => {
    const literal = literalFor(text, source, call);
    const { arguments: args, end } = call.node;
    const old = args[site.hasProperties ? 1 : 0];
    if (old) return { start: old.start, end: old.end, literal };
    const start = args[0]?.end ?? end - 1;
    return { start, end: start, literal: args[0] ? `, ${literal}` : literal };
  });
  let edited = source;
  for (const { start, end, literal } of splices.sort((left, right) => right.start - left.start))
    edited = edited.slice(0, start) + literal + edited.slice(end);
  return { source: edited, missed };
}
