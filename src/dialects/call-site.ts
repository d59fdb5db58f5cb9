import { sep } from 'node:path';
import { mappedScripts } from '../loader/cache/compiled-module';
import { isInPackage } from '../system/files';

type Callee = (...args: never[]) => unknown;

export interface Site {
  readonly path: string;
  readonly line: number;
}

const RUNNER_FOLDER = __dirname + sep;
/** Enough to get past jest-each, or a package that wraps `it`. */
const DEEP = 12;

const { captureStackTrace } = Error;
const keepFrames = (_: Error, frames: NodeJS.CallSite[]): unknown => frames;

function framesBelow(callee: Callee, count: number): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder = {} as { stack: NodeJS.CallSite[] };
  Error.prepareStackTrace = keepFrames;
  Error.stackTraceLimit = count;
  try {
    captureStackTrace(holder, callee);
    return holder.stack;
  } finally {
    Error.prepareStackTrace = prepareStackTrace;
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** Frames cost time, and the first one mostly does. */
function findFrame(callee: Callee, isWanted: (path: string) => boolean): NodeJS.CallSite | undefined {
  const fits = (frame: NodeJS.CallSite): boolean => isWanted(frame.getFileName() ?? '');
  return framesBelow(callee, 1).find(fits) ?? framesBelow(callee, DEEP).find(fits);
}

/** The line of the project's source that led to this call of `callee`. */
export function projectSiteOf(callee: Callee): Site | undefined {
  const frame = findFrame(callee, (path) => mappedScripts.has(path) && !isInPackage(path));
  if (!frame) return undefined;
  const path = frame.getFileName()!;
  return { path, line: mappedScripts.get(path)!.originalLines[frame.getLineNumber()!] ?? 1 };
}

/** The file, of the project or of a package, that led to this call of `callee`. */
export function callerOf(callee: Callee): string | undefined {
  const isUsers = (path: string): boolean =>
    path !== '' && !path.startsWith('node:') && !path.startsWith(RUNNER_FOLDER);
  return findFrame(callee, isUsers)?.getFileName() ?? undefined;
}

export function isCalledByNodeOrRunner(callee: Callee): boolean {
  const path = framesBelow(callee, 1)[0]?.getFileName() ?? '';
  return path.startsWith('node:') || path.startsWith(RUNNER_FOLDER);
}
