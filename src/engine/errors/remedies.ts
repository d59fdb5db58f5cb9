// What to do about the mistakes that habits from other runners lead to.
import { currentClock } from '../../system/fake-clock';

const REMEDIES: [message: RegExp, remedy: string][] = [
  [
    /^\(0 ?, ?_test\$\d+\$*\.exports\.(?:describe|it|test|(?:before|after)(?:Each|All)?)\) is not a function$/,
    "It is a global, and annot-test does not export it. Remove the import, or import it from '@jest/globals'.",
  ],
  [
    /\.mock(?:Return|Resolved|Rejected|Implementation)\w* is not a function$/,
    'Only what jest.fn() and jest.spyOn() make has that method. To stub a @Mock, write when(mock.method()).thenReturn(value).',
  ],
];

/** For the message of a `TypeError`, as V8 wrote it. It starts with a line break, if there is any. */
export function remedyForTypeError(message: string): string {
  const remedy = REMEDIES.find(([pattern]) => pattern.test(message))?.[1];
  return remedy === undefined ? '' : `\n${remedy}`;
}

/** `describe` and `it` take their limit as an argument or through `this`. */
export function remedyForTimeout(isInDescribe: boolean): string {
  const ofClock = currentClock()?.countTimers?.()
    ? 'A fake timer is still waiting: move the clock on, or use real timers. '
    : '';
  return `${ofClock}If it needs longer, raise ${isInDescribe ? 'its own timeout' : '@Timeout'} or --timeout.`;
}
