import { holdsOnly, isMarkedOnly, type Spec, type Suite } from '../declare/declarations';

/** Any mark within a marked suite narrows it. */
export function findFocused(root: Suite): Set<Suite | Spec> {
  const focused = new Set<Suite | Spec>();
  const visit = (suite: Suite, isInFocus: boolean): void => {
    const isWhole = isInFocus && !suite.entries.some(holdsOnly);
    if (isWhole) focused.add(suite);
    for (const entry of suite.entries) {
      if (entry.kind === 'spec' && (isWhole || isMarkedOnly(entry))) focused.add(entry);
      if (entry.kind === 'suite') visit(entry, isWhole || isMarkedOnly(entry));
    }
  };
  visit(root, false);
  return focused;
}
