// Code reads a function's text to run it elsewhere, where there are no slots, or to learn its parameters. Compilers lay
// out code anew around a probe, so cutting the probes out would not do: the text comes from the module without them.
import type { Node } from 'oxc-parser';
import { Lines } from '../../system/lines';
import { wrapCalls } from '../../system/patches';
import { withRealFs } from '../../system/real-fs';
import type { CompiledModule } from '../cache/compiled-module';
import { SLOTS_PREFIX } from '../compile/output';
import { parseProgram } from '../compile/parser';
import { forEachChild, isFunction } from '../compile/syntax';
import { probedInUse, type ProbedModule } from './probed-module';

interface Definition {
  readonly type: string;
  readonly start: number;
  readonly end: number;
}

const plainTexts = new WeakMap<ProbedModule, Map<string, string>>();
let isHiding = false;

/** The pieces of a module's code that are the text of a function or a class, outer ones first. */
function definitionsIn({ output: { code, summary } }: CompiledModule): Definition[] {
  const found: Definition[] = [];
  const visit = (node: Node, parent: Node): void => {
    const { type, end } = node;
    const isMethod =
      parent.type === 'MethodDefinition' || (parent.type === 'Property' && (parent.method || parent.kind !== 'init'));
    if (isFunction(node) && isMethod && parent.value === node) {
      const keyword = 'static' in parent && parent.static && /^static\s*/.exec(code.slice(parent.start, end))![0];
      found.push({ type, start: parent.start + (keyword ? keyword.length : 0), end });
    } else if (isFunction(node) || /^Class(?:Declaration|Expression)$/.test(type))
      found.push({ type, start: node.start, end });
    forEachChild(node, visit);
  };
  forEachChild(withRealFs(() => parseProgram(code, { lang: 'js', preserveParens: false })).program, visit);
  return summary.probes ? found.slice(1) : found;
}

/** Names each by where it is in the source, and by how many like it come before it. */
function namesByOrigin(module: CompiledModule, definitions: readonly Definition[]): string[] {
  const [lines, seen] = [new Lines(module.output.code), new Map<string, number>()];
  return definitions.map(({ type, start }) => {
    const origin = module.map.originalPosition(lines.lineAt(start) + 1, lines.columnAt(start) + 1);
    const place = `${type} ${origin?.line}:${origin?.column}`;
    seen.set(place, (seen.get(place) ?? 0) + 1);
    return `${place} ${seen.get(place)}`;
  });
}

function pairTexts(probed: ProbedModule): Map<string, string> {
  const plain = probed.compilePlain();
  const [ours, theirs] = [definitionsIn(probed), definitionsIn(plain)];
  let twins: (Definition | undefined)[] = theirs;
  // A compiler may drop dead code, or need a helper, in only one of the two.
  if (ours.length !== theirs.length) {
    const byName = new Map(namesByOrigin(plain, theirs).map((name, index) => [name, theirs[index]]));
    twins = namesByOrigin(probed, ours).map((name) => byName.get(name));
  }
  const textOf = ({ output }: CompiledModule, { start, end }: Definition): string => output.code.slice(start, end);
  return new Map(ours.flatMap((own, at) => (twins[at] ? [[textOf(probed, own), textOf(plain, twins[at])]] : [])));
}

function withoutProbes(text: string): string {
  if (!text.includes(SLOTS_PREFIX)) return text;
  for (const module of probedInUse) {
    if (!text.includes(module.output.summary.probes!.variable)) continue;
    if (!plainTexts.has(module)) plainTexts.set(module, pairTexts(module));
    const plain = plainTexts.get(module)!.get(text);
    if (plain !== undefined) return plain;
  }
  return text;
}

/** From now on, a function's text is what it would be without probes. */
export function hideProbesInText(): void {
  if (isHiding) return;
  isHiding = true;
  const { toString } = Function.prototype;
  // Libraries check that it prints as the built-in does.
  wrapCalls(Function.prototype, 'toString', (proceed, _, self) =>
    self === patched ? toString.call(toString) : withoutProbes(proceed() as string),
  );
  const patched: unknown = Function.prototype.toString;
}
