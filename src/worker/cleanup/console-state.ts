import { isMap } from 'node:util/types';

/** Gives a function that forgets the console's counters, timers and open groups. */
export function trackConsole(): () => void {
  const { groupEnd } = console;
  // Node has no call that drops a timer without printing it, nor one that lists the labels in use.
  const labels = Reflect.ownKeys(console)
    .map((key): unknown => Object.getOwnPropertyDescriptor(console, key)!.value)
    .filter((value): value is Map<unknown, unknown> => isMap(value));
  let groupsOpened = 0;
  for (const name of ['group', 'groupCollapsed'] as const) {
    console[name] = new Proxy(console[name], {
      apply: (open, self, args) => (groupsOpened++, Reflect.apply(open, self, args) as unknown),
    });
  }
  return () => {
    for (const map of labels) map.clear();
    for (; groupsOpened > 0; groupsOpened--) groupEnd();
  };
}
