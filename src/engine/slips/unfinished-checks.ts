import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { CheckFailure } from '../../api/assert-all';
import type { OpenCheck } from '../../api/checks/open-checks';
import type { SourceLocation } from '../../events/events';
import { isInProject, readFrames, type FrameRules } from '../stack-frames';

/** A loop can leave the same slip any number of times. */
const MAX_EXAMINED = 100;

function sourceFrom({ file, line }: SourceLocation, root: string): string {
  try {
    return readFileSync(resolve(root, file), 'utf8')
      .split('\n')
      .slice(line - 1)
      .join('\n');
  } catch {
    return '';
  }
}

/** `expect(a).toBe(f())` never gets to its call if `f` throws, as it may in a loop that polls. */
function isWrittenAsCall(source: string, matcher: string): boolean {
  const [, between = '', next] =
    new RegExp(`expect\\(([^]*?)\\.${matcher.replace(/\W/g, '\\$&')}\\b\\s*(.?)`).exec(source) ?? [];
  return (next === '(' || next === '<') && !between.includes('expect(');
}

/** What a hook or a field keeps may be finished by another test, even by one that is not selected. */
function isKept(source: string): boolean {
  return /^[^\n]*(?:[^=!<>]=|:|\breturn)\s*(?:expect|assert[.\w]*)\(/.test(source);
}

/** An error for each place that began an assertion and left it unfinished. */
export function errorsOfUnfinished(checks: Iterable<OpenCheck>, rules: FrameRules): Error[] {
  const errors = new Map<string, Error>();
  for (const { origin, complaint, matcher, isInTest } of [...checks].slice(0, MAX_EXAMINED)) {
    const stack = String(origin.stack);
    const place = readFrames(stack, '', rules).find(isInProject);
    const source = place ? sourceFrom(place, rules.root) : '';
    if ((matcher && isWrittenAsCall(source, matcher)) || (!isInTest && isKept(source))) continue;
    const error = new CheckFailure(complaint);
    error.stack = `${error.name}: ${complaint}${stack.replace(/^.*/, '')}`;
    errors.set(JSON.stringify([place, complaint]), error);
  }
  return [...errors.values()];
}
