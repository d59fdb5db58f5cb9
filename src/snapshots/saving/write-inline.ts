import type { CallExpression, Node } from 'oxc-parser';
import { languageOf, parseProgram } from '../../loader/compile/parser';
import { forEachChild, nameOf } from '../../loader/compile/syntax';
import { lastIndexAtMost, Lines } from '../../system/lines';
import type { CallSite } from '../records';
import { asTemplate } from '../snapshot-file';

export interface InlineEdit {
  readonly site: CallSite;
  readonly text: string;
}

interface Call {
  readonly node: CallExpression;
  readonly name: Node;
  /** The first place that a stack can give for it. Vitest gives that of `resolves` or `rejects`. */
  readonly start: number;
}

function matcherCallsIn(node: Node, calls: Call[] = []): Call[] {
  if (node.type === 'CallExpression' && node.callee.type === 'MemberExpression') {
    const { object, property, computed } = node.callee;
    const isAwaited = object.type === 'MemberExpression' && /^re(?:solve|ject)s$/.test(nameOf(object.property) ?? '');
    const start = isAwaited ? object.object.end : property.start;
    if (nameOf(property, computed)?.endsWith('InlineSnapshot')) calls.push({ node, name: property, start });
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

/** The calls of inline matchers in one text, in the order of their names. */
class CallIndex {
  readonly calls: Call[];
  private readonly lines: Lines;

  constructor(
    readonly text: string,
    path: string,
  ) {
    const { program } = parseProgram(text, { lang: languageOf(path) });
    this.calls = matcherCallsIn(program).sort((left, right) => left.name.start - right.name.start);
    this.lines = new Lines(text);
  }

  /** A call is made at its name or its parenthesis. Any other place in it is that of some other call. */
  indexAt({ line, column }: CallSite): number {
    const offset = this.lines.offsetOf(line - 1, column - 1);
    const index = lastIndexAtMost(this.calls.length, (at) => this.calls[at]!.start, offset);
    const call = this.calls[index];
    return call && call.start <= offset && offset < (call.node.arguments[0]?.start ?? call.node.end) ? index : -1;
  }

  /** Whether a transform has kept the calls: each as it was written, or else each on its line. */
  hasCallsOf(other: CallIndex): boolean {
    const agreeIn = (feature: (index: CallIndex, call: Call) => unknown): boolean =>
      this.calls.every((call, at) => feature(this, call) === feature(other, other.calls[at]!));
    if (this.calls.length !== other.calls.length) return false;
    if (agreeIn(({ text }, { node }) => text.slice(node.start, node.end).replace(/\s+/g, ''))) return true;
    const hasSameLength = this.lines.lineAt(Infinity) === other.lines.lineAt(Infinity);
    return hasSameLength && agreeIn(({ lines }, { name }) => lines.lineAt(name.start));
  }
}

/** Any other expression may be a helper's parameter, which stands for many snapshots. */
function canHold({ node, name }: Call, { matcher, hasProperties, hasSnapshot }: CallSite): boolean {
  if (nameOf(name) !== matcher || node.arguments.some(({ type }) => type === 'SpreadElement')) return false;
  const old = node.arguments[hasProperties ? 1 : 0];
  if (!old) return !hasSnapshot && node.arguments.length === Number(hasProperties);
  return old.type === 'Literal' || (old.type === 'TemplateLiteral' && old.expressions.length === 0);
}

/** Changes nothing but the snapshots. Throws unless each edit has a call that is known to be its own. */
export function withInlineSnapshots(source: string, path: string, edits: readonly InlineEdit[]): string {
  const written = new CallIndex(source, path);
  const indexes = new Map([[source, written]]);
  const found = new Map<Call, InlineEdit>();
  for (const edit of edits) {
    const { line, matcher, textThatRan = source } = edit.site;
    if (!indexes.has(textThatRan)) {
      indexes.set(textThatRan, new CallIndex(textThatRan, path));
      if (!written.hasCallsOf(indexes.get(textThatRan)!))
        throw new Error('the transform hook changes its calls of inline matchers. Use toMatchSnapshot() there.');
    }
    const call = written.calls[indexes.get(textThatRan)!.indexAt(edit.site)];
    if (!call || !canHold(call, edit.site) || (found.get(call) ?? edit).text !== edit.text) {
      throw new Error(
        `line ${line} has no call of ${matcher} that could hold its one value as a literal. Use toMatchSnapshot() there.`,
      );
    }
    found.set(call, edit);
  }

  const splices = Array.from(found, ([call, { site, text }]) => {
    const literal = literalFor(text, source, call);
    const { arguments: args, end } = call.node;
    const old = args[site.hasProperties ? 1 : 0];
    if (old) return { start: old.start, end: old.end, literal };
    const start = args[0]?.end ?? end - 1;
    return { start, end: start, literal: args[0] ? `, ${literal}` : literal };
  });
  let [edited, copied] = ['', 0];
  for (const { start, end, literal } of splices.sort((left, right) => left.start - right.start)) {
    edited += source.slice(copied, start) + literal;
    copied = end;
  }
  return edited + source.slice(copied);
}
