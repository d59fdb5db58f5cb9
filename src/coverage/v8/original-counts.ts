// V8 counts the compiled code. A source map alone would also carry over the compiler's helpers, and its ranges end
// vaguely, so each range must prove itself by starting at a function or a branch that the source really has.
import { lastIndexAtMost, Lines } from '../../system/lines';
import { SourceMap } from '../../loader/maps/source-map';
import { Landmarks, skip, type SourceFunction } from './landmarks';
import type { FunctionCounts } from './add-counts';
import { parseSource } from '../source-file';

type Range = FunctionCounts['ranges'][number];

export interface CompiledScript {
  code: string;
  source: string;
  mapJson: string;
}

class RangeMapper {
  /** In the order of the compiled code. */
  private readonly tokens: { generated: number; original: number }[];
  private readonly originals: number[];
  private readonly firstSeenAt = new Map<number, number>();
  readonly landmarks: Landmarks;
  private readonly source: string;

  constructor(path: string, { code, source, mapJson }: CompiledScript) {
    const [codeLines, sourceLines] = [new Lines(code), new Lines(source)];
    this.source = source;
    this.landmarks = new Landmarks(parseSource(path, source).program, source);
    const tokens = new SourceMap(mapJson).lines.flatMap((mappings, line) =>
      // The loader blanks some lines, and their mappings would spill into the next.
      mappings
        .filter(([column]) => codeLines.offsetOf(line, column) < codeLines.offsetOf(line + 1, -1))
        .map(([column, , originalLine, originalColumn]) => ({
          // esbuild maps a statement from before its indentation.
          generated: skip(code, /[ ]*/y, codeLines.offsetOf(line, column)),
          original: sourceLines.offsetOf(originalLine, originalColumn),
        })),
    );
    // It also starts a line by repeating the place before it.
    this.tokens = tokens.filter(({ generated }, index) => generated !== tokens[index + 1]?.generated);
    for (const { generated, original } of this.tokens)
      if (!this.firstSeenAt.has(original)) this.firstSeenAt.set(original, generated);
    this.originals = [...this.firstSeenAt.keys()].sort((left, right) => left - right);
  }

  functionOf({ startOffset, endOffset }: Range): SourceFunction | undefined {
    const first = this.tokens[this.indexFrom(startOffset)];
    return first && first.generated < endOffset ? this.landmarks.claimFunctionAt(first.original) : undefined;
  }

  wholeFunction({ ownStart, end }: SourceFunction, count: number): Range {
    return this.toWholeLines(ownStart, end, count);
  }

  /** `within` bounds the range in the source, since a compiler moves code, such as fields into a constructor. */
  branchOf(range: Range, within: Range): Range | undefined {
    const tokens = this.tokens.slice(this.indexFrom(range.startOffset), this.indexFrom(range.endOffset));
    const own = tokens.filter(({ original }) => original >= within.startOffset && original < within.endOffset);
    // A helper borrows the place of the code that it serves, which has appeared before it.
    const { branches, blockEnds } = this.landmarks;
    const starts = own.flatMap(({ original }) =>
      this.firstSeenAt.get(original)! >= range.startOffset && branches.has(original) ? original : [],
    );
    const [first] = starts;
    if (first === undefined) return undefined;
    const start = branches.get(first)!;
    const last = own.reduce((latest, { original }) => Math.max(latest, original), first);
    const next = this.originals[lastIndexAtMost(this.originals.length, (index) => this.originals[index]!, last) + 1];
    // If a statement was never reached, neither were those after it, but V8 ends its range at the first `&&` or `||`.
    const unreachedTo =
      range.count > 0 ? 0 : starts.reduce((end, at) => Math.max(end, blockEnds.get(branches.get(at)!) ?? 0), 0);
    return this.toWholeLines(
      start,
      Math.max(unreachedTo, this.landmarks.endOf(last, start, next ?? Infinity)),
      range.count,
    );
  }

  private indexFrom(generated: number): number {
    return lastIndexAtMost(this.tokens.length, (index) => this.tokens[index]!.generated, generated - 1) + 1;
  }

  /** A line gets a range's count only if the range holds all of it, indentation and comment included. */
  private toWholeLines(start: number, end: number, count: number): Range {
    const { source } = this;
    const lineStart = start === 0 ? 0 : source.lastIndexOf('\n', start - 1) + 1;
    const startsLine =
      start - lineStart < 200 && /^\s*(?:(?:[?:]|&&|\|\||\?\?|else)\s*)?\(*$/.test(source.slice(lineStart, start));
    // The parentheses around an operand are not part of its node.
    for (let open = start - 1; startsLine && source[open] === '(' && source[end] === ')'; open--) end++;
    const rest = /[ \t;,]*(?:\/\/.*|\/\*(?:(?!\*\/).)*\*\/[ \t]*)?$/my;
    return {
      startOffset: startsLine ? lineStart : start,
      endOffset: skip(source, rest, end),
      count,
    };
  }
}

/** V8's own order and nesting, which merging depends on: outer ranges first, and none across another's end. */
function nested([whole, ...branches]: Range[]): Range[] {
  const open = [whole!];
  const kept = [whole!];
  for (const range of branches.sort(
    (left, right) => left.startOffset - right.startOffset || right.endOffset - left.endOffset,
  )) {
    while (open.length > 1 && open.at(-1)!.endOffset <= range.startOffset) open.pop();
    // What never ran is not cut short by a range that V8 ended too early.
    while (range.count === 0 && open.length > 1 && open.at(-1)!.endOffset < range.endOffset)
      open.pop()!.endOffset = range.startOffset;
    const parent = open.at(-1)!;
    const inside = {
      ...range,
      startOffset: Math.max(range.startOffset, parent.startOffset),
      endOffset: Math.min(range.endOffset, parent.endOffset),
    };
    if (inside.startOffset >= inside.endOffset) continue;
    open.push(inside);
    kept.push(inside);
  }
  return kept.filter(({ startOffset, endOffset }) => startOffset < endOffset);
}

/** The module's function, and the wrappers around it, start on the first line, which the loader adds. */
function isWrapper({ ranges }: FunctionCounts, code: string): boolean {
  return ranges[0]!.startOffset < code.indexOf('\n') && ranges[0]!.endOffset >= code.length - '})'.length;
}

/** For each member with a standard decorator, tsc writes functions that reach it, and maps them to its name. */
function isAccessHelper({ startOffset }: Range, code: string): boolean {
  const before = code.slice(code.lastIndexOf('\n', startOffset), startOffset);
  return before.includes(', access: { ') && /\b(?:has|get|set): $/.test(before);
}

/** `ConversionCache` relies on each count being only copied, or compared with 0. */
export function toOriginalCounts(
  path: string,
  script: CompiledScript,
  functions: readonly FunctionCounts[],
): FunctionCounts[] {
  const body = functions.findLast((counts) => isWrapper(counts, script.code));
  if (!body?.ranges[0]!.count) return [];
  const mapper = new RangeMapper(path, script);
  // One more than the text, so that it differs from a function that fills the whole file.
  const wholeFile = { startOffset: 0, endOffset: script.source.length + 1, count: body.ranges[0]!.count };
  const topLevel: FunctionCounts = { functionName: '', isBlockCoverage: true, ranges: [wholeFile] };
  const mapped = new Map<SourceFunction | undefined, FunctionCounts>([[undefined, topLevel]]);

  for (const counts of functions) {
    const [whole, ...branches] = counts.ranges as [Range, ...Range[]];

    // The branches in a function of the compiler's making, such as those of field initialisers, go to the top level.
    const isV8sOwn = /^<\w+>$/.test(counts.functionName);
    const isAdded = isV8sOwn || isWrapper(counts, script.code) || isAccessHelper(whole, script.code);
    const declared = isAdded ? undefined : mapper.functionOf(whole);
    if (declared) {
      // V8 names an anonymous function after what stands around it, which may be a helper.
      const functionName = declared.name ?? counts.functionName.replace(/^_.*/, '');
      mapped.set(declared, {
        functionName,
        isBlockCoverage: counts.isBlockCoverage,
        ranges: [mapper.wholeFunction(declared, whole.count)],
      });
    }
    const owner = mapped.get(declared)!;
    for (const range of branches) {
      const own = mapper.branchOf(range, owner.ranges[0]!);
      const elsewhere = own || !declared ? undefined : mapper.branchOf(range, wholeFile);
      if (own) owner.ranges.push(own);
      else if (elsewhere) topLevel.ranges.push(elsewhere);
    }
  }
  // V8 leaves out what lies within a function that never ran. It takes a class's field initialisers for one that
  // spans the class, and so leaves out the methods of a class that was never constructed.
  const unclaimed = new Set(mapper.landmarks.unclaimedFunctions);
  const neverRan = [...mapped].flatMap(([declared, { ranges }]) =>
    declared && ranges[0]!.count === 0 ? declared : [],
  );
  const startOf = (declared: SourceFunction): number => (unclaimed.has(declared) ? declared.start : declared.ownStart);
  let neverRanTo = -1;
  for (const declared of [...neverRan, ...unclaimed].sort(
    (left, right) => startOf(left) - startOf(right) || right.end - left.end,
  )) {
    if (declared.end <= neverRanTo) continue;
    neverRanTo = declared.end;
    if (!unclaimed.has(declared)) continue;
    mapped.set(declared, {
      functionName: declared.name ?? '',
      isBlockCoverage: false,
      ranges: [mapper.wholeFunction(declared, 0)],
    });
  }
  return Array.from(mapped.values(), (counts) => ({ ...counts, ranges: nested(counts.ranges) })).sort(
    ({ ranges: [left] }, { ranges: [right] }) =>
      left!.startOffset - right!.startOffset || right!.endOffset - left!.endOffset,
  );
}
