import { relative, sep } from 'node:path';
import type { AnyFunction } from '../annotations/types';
import { CheckFailure } from '../api/assertions/assert-all';
import { activeTestContext } from '../api/current-test';

/** Where something was called. The stack is turned into text only if it is read. */
export interface CallSite {
  readonly stack?: string;
}

/** Records the place from which `callee` was called. */
export function captureCallSite(callee: CallableFunction, frames = 2): CallSite {
  const site = {};
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = frames;
  Error.captureStackTrace(site, callee as () => void);
  Error.stackTraceLimit = limit;
  return site;
}

/** Records the place from which the runner was called, from deep within it. */
export function captureOuterSite(): CallSite {
  return captureCallSite(captureOuterSite, 12);
}

/** Much faster than reading a stack, which goes through the source maps. */
export function fileOfCaller(callee: AnyFunction): string {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const site: { stack?: string } = {};
  try {
    Error.stackTraceLimit = 1;
    Error.prepareStackTrace = (_, [caller]) => caller?.getFileName() ?? '';
    Error.captureStackTrace(site, callee);
    return site.stack ?? '';
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

const RUNNER_FOLDER = __dirname + sep;

export function isRunnerFile(file: string): boolean {
  return file.startsWith(RUNNER_FOLDER);
}

function framesOf(site: CallSite | undefined): string[] {
  const frames = typeof site?.stack === 'string' ? site.stack.split('\n').slice(1) : [];
  return frames.filter(
    (frame) => /:\d+:\d+\)?$/.test(frame) && !frame.includes(RUNNER_FOLDER) && !/[ (]node:/.test(frame),
  );
}

export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export function placeOf(site: CallSite | undefined): Place | undefined {
  const [, file, line, column] = /[ (]((?:\/|[A-Za-z]:\\).*):(\d+):(\d+)\)?$/.exec(framesOf(site)[0] ?? '') ?? [];
  return file === undefined ? undefined : { file, line: Number(line), column: Number(column) };
}

/** Whether a mock was used by code in this file itself, and not through Node, the loader or a package. */
export function isCalledFrom(site: CallSite, file: string | undefined): boolean {
  const frame = site.stack?.split('\n').find((line) => /^\s+at /.test(line) && !line.includes(__filename));
  return frame?.includes(`${file}:`) ?? false;
}

export function isBetween(start: Place | undefined, place: Place | undefined, end: Place | undefined): boolean {
  const areInOrder = (a?: Place, b?: Place): boolean =>
    a !== undefined && a.file === b?.file && (a.line - b.line || a.column - b.column) <= 0;
  return areInOrder(start, place) && areInOrder(place, end);
}

/** Such as `src/orders.ts:31`. */
export function describeCallSite(site: CallSite | undefined): string | undefined {
  const place = placeOf(site);
  const root = activeTestContext()?.settings.root ?? process.cwd();
  return place && `${relative(root, place.file).replaceAll(sep, '/')}:${place.line}`;
}

/** Makes an error point at `site`, and not at the place where it was noticed. */
export function pointAt(error: Error, site: CallSite): Error {
  error.stack = [`${error.name}: ${error.message}`, ...framesOf(site)].join('\n');
  return error;
}

export class MockFailure extends CheckFailure {
  override name = 'MockAssertionError';

  constructor(message: string, site?: CallSite) {
    super(message);
    if (site) pointAt(this, site);
  }
}
