import { resolve } from 'node:path';
import { CheckFailure } from '../../api/assertions/assert-all';
import type { OpenCheck } from '../../api/checks/open-checks';
import type { StackFrame } from '../../events/events';
import { isInProject, readFrames, type FrameRules } from '../errors/stack-frames';
import { disk } from '../../system/real-fs';

/** A loop can leave the same slip any number of times. */
const MAX_EXAMINED = 1000;
const MAX_READ_LINES = 200;

/** The source around the call that began a check. */
interface Surroundings {
  readonly before: string;
  readonly after: string;
}

function surroundingsOf({ file, line, column }: StackFrame, root: string): Surroundings | undefined {
  try {
    const lines = disk
      .readFileSync(resolve(root, file))
      .toString()
      .split('\n', line + MAX_READ_LINES);
    const own = lines[line - 1]!;
    return {
      before: `${lines[line - 2] ?? ''}\n${own.slice(0, column - 1)}`.replace(/\/\/.*\n|[\w$.]+$/g, ''),
      after: [own.slice(column - 1), ...lines.slice(line)].join('\n'),
    };
  } catch {
    return undefined;
  }
}

/** `expect(a).toBe(f())` never gets to its call if `f` throws, as it may in a loop that polls. */
function isWrittenAsCall({ after }: Surroundings, matcher: string): boolean {
  const [, between = '', next] =
    new RegExp(`\\(([^]*?)\\.${matcher.replace(/\W/g, '\\$&')}\\b\\s*(.?)`).exec(after) ?? [];
  return (next === '(' || next === '<') && !between.includes('expect(');
}

/** As in `expect(expect(1).toBeOwn).toBeDefined()`, a matcher can itself be what is tested. */
function isLookedAt({ before }: Surroundings): boolean {
  return /(?:\btypeof[\s(]+|\b(?:expect|assert[.\w]*)\([\s(]*)$/.test(before);
}

/** What a hook or a field keeps may be finished by another test, even by one that is not selected. */
function isKept({ before }: Surroundings): boolean {
  return /(?:[^=!<>]=|:|\breturn|\.(?:push|add)\()\s*$/.test(before);
}

/** `sources` are those of the call and of its callers, since a helper can return an expectation. */
function isExcused({ matcher, isInTest }: OpenCheck, sources: readonly Surroundings[]): boolean {
  const [own] = sources;
  if (own && !isInTest && isKept(own)) return true;
  if (!own || matcher === undefined) return false;
  const isReturned = /(?:=>|\breturn)\s*$/.test(own.before);
  return isLookedAt(own) || (isReturned ? sources : [own]).some((source) => isWrittenAsCall(source, matcher));
}

/** An error for each place that began an assertion and left it unfinished. */
export function errorsOfUnfinished(
  checks: Iterable<OpenCheck>,
  rules: FrameRules,
): { error: Error; during?: string }[] {
  const examined = new Set<string>();
  return [...checks].slice(0, MAX_EXAMINED).flatMap((check) => {
    const stack = String(check.origin.stack);
    const frames = readFrames(stack, '', rules).filter(isInProject);
    const key = JSON.stringify([frames[0], check.complaint]);
    if (examined.has(key)) return [];
    examined.add(key);
    const sources = frames.flatMap((frame) => surroundingsOf(frame, rules.root) ?? []);
    if (isExcused(check, sources)) return [];
    const error = new CheckFailure(check.complaint);
    error.stack = `${error.name}: ${check.complaint}${stack.replace(/^.*/, '')}`;
    return { error, during: check.during };
  });
}
