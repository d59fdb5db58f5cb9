import { packageHolding } from '../../system/files';
import type { Leftover } from '../channel/messages';

const { captureStackTrace } = Error;

/** V8 writes out the text of a stack only when that is read. */
export type Trace = { stack?: string };

export function traceBelow(top: (...args: never[]) => unknown, depth = 12): Trace {
  const trace = {};
  const limit = Error.stackTraceLimit;
  Reflect.set(Error, 'stackTraceLimit', depth);
  captureStackTrace(trace, top);
  Reflect.set(Error, 'stackTraceLimit', limit);
  return trace;
}

/** The `path:line` of each frame, innermost first. The runner's own are left out, and Node's start with `node:`. */
export function placesIn({ stack }: Trace): string[] {
  return String(stack)
    .split('\n')
    .flatMap((frame) => /^\s+at (?:.*? \()?(?:async )?(.+:\d+):\d+\)?$/.exec(frame)?.[1] ?? [])
    .filter((place) => !place.startsWith(__dirname));
}

/** What a package does as it loads is its own doing. Otherwise it acts for the project file that called it. */
export function culpritIn(trace: Trace, isPackageLoading: boolean): Pick<Leftover, 'place' | 'package'> {
  const places = placesIn(trace).filter((place) => !place.startsWith('node:'));
  const own = (isPackageLoading ? places.slice(0, 1) : places).find((place) => !packageHolding(place));
  return own ? { place: own } : { package: places.map((place) => packageHolding(place)?.name).find(Boolean) };
}
