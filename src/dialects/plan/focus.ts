import type { Entry, Spec, Suite } from '../declare/declarations';
import type { Dialect } from '../settings';

const isMarked = (entry: Entry): boolean => 'mode' in entry && entry.mode === 'only';
const holdsMark = (entry: Entry): boolean =>
  isMarked(entry) || (entry.kind === 'suite' && entry.entries.some(holdsMark));

/** The suites and tests that `.only` picks. A mark within a marked suite narrows it, in each runner's own way. */
export function findFocused(root: Suite, dialect: Dialect): Set<Suite | Spec> {
  const focused = new Set<Suite | Spec>();
  const visit = (suite: Suite, isInFocus: boolean): void => {
    const hasMarkedSpec = suite.entries.some((entry) => entry.kind === 'spec' && isMarked(entry));
    const isWhole = isInFocus && !(dialect === 'mocha' ? suite.entries.some(holdsMark) : hasMarkedSpec);
    if (isWhole) focused.add(suite);
    for (const entry of suite.entries) {
      if (entry.kind === 'spec' && (isWhole || isMarked(entry))) focused.add(entry);
      if (entry.kind !== 'suite' || entry.mode === 'skip' || (dialect === 'mocha' && hasMarkedSpec)) continue;
      visit(entry, isMarked(entry) || (dialect === 'mocha' ? isWhole : isInFocus));
    }
  };
  visit(root, false);
  return focused;
}
