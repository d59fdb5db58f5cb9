import { consoleLabels } from '../../system/node-internals/hidden-state';
import { wrapCalls } from '../../system/patches';

/** Gives a function that forgets the console's counters, timers and open groups. */
export function trackConsole(): () => void {
  const { groupEnd } = console;
  let groupsOpened = 0;
  for (const name of ['group', 'groupCollapsed']) wrapCalls(console, name, (open) => (groupsOpened++, open()));
  return () => {
    for (const map of consoleLabels) map.clear();
    for (; groupsOpened > 0; groupsOpened--) groupEnd();
  };
}
