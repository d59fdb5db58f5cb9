// The comments that take code out of coverage. Istanbul's name a piece of syntax, and those of c8, V8 and Node name lines.
import type { Comment } from 'oxc-parser';
import { Lines } from '../../../system/lines';
import { languageOf, parse } from '../parser';

export interface Stretch {
  readonly start: number;
  readonly end: number;
}

export interface Hint extends Stretch {
  readonly kind: 'next' | 'lines' | 'if' | 'else' | 'file' | 'start' | 'stop';
  readonly lineCount: number;
}

const MAY_HOLD_HINT = /(?:istanbul|[cv]8)\s+ignore\s|node:coverage\s/;
const HINT =
  /^[\s*!]*(istanbul|[cv]8|node:coverage)\s+(?:ignore\s+)?(next|if|else|file|start|stop|disable|enable)\b(?:\s+(\d+))?/;
const IGNORED = '\0';

export function commentsOf(path: string, source: string): Comment[] {
  return parse(source, { lang: languageOf(path), sourceType: 'unambiguous' }).comments;
}

export function readHints(path: string, source: string): Hint[] {
  if (!MAY_HOLD_HINT.test(source)) return [];
  return commentsOf(path, source).flatMap(({ start, end, value }) => {
    const [, tool, word, lineCount = 1] = HINT.exec(value) ?? [];
    const kind = { disable: 'start', enable: 'stop', next: tool === 'istanbul' ? 'next' : 'lines' }[word!] ?? word;
    return tool ? { start, end, kind: kind as Hint['kind'], lineCount: Number(lineCount) } : [];
  });
}

/** What the comments that go by lines name. */
export function ignoredLines(hints: readonly Hint[], source: string): Stretch[] {
  const lines = new Lines(source);
  let opened: number | undefined;
  const stretches = hints.flatMap((hint): Stretch[] => {
    const line = lines.lineAt(hint.start);
    const lineStart = lines.offsetOf(line, 0);
    if (hint.kind === 'start') opened ??= lineStart;
    if (hint.kind === 'stop') {
      const start = opened ?? hint.start;
      opened = undefined;
      return [{ start, end: hint.end }];
    }
    if (hint.kind !== 'lines') return [];
    const count = /\w/.test(source.slice(lineStart, hint.start)) ? 0 : hint.lineCount;
    return [{ start: lineStart, end: lines.offsetOf(line + count + 1, 0) }];
  });
  return opened === undefined ? stretches : [...stretches, { start: opened, end: source.length }];
}

export class IgnoredText {
  private readonly masked: string;

  constructor(path: string, source: string, ignored: readonly Stretch[]) {
    const characters = source.split('');
    for (const { start, end } of commentsOf(path, source)) characters.fill(' ', start, end);
    for (const { start, end } of ignored) characters.fill(IGNORED, start, end);
    this.masked = characters.join('');
  }

  holds(offset: number): boolean {
    return this.masked[offset] === IGNORED;
  }

  /** Whether some of it is ignored, and the rest is no code. */
  holdsAllCodeOf({ start, end }: Stretch): boolean {
    const text = this.masked.slice(start, end);
    return !/\b(?!else\b)\w/.test(text) && text.includes(IGNORED);
  }
}
