import { projectPath } from '../system/paths';

export const EXIT_PASSED = 0;
export const EXIT_FAILED = 1;
/** The run could not be done as asked. */
export const EXIT_MISUSED = 2;
export const EXIT_INTERRUPTED = 130;

/** Ends the run with `EXIT_MISUSED`. Its message is all that the user sees, so it says what, where and what to do. */
export class UsageError extends Error {
  override name = 'UsageError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** What a user's own code threw in the main process: its message and its place, without a stack. */
export function describeThrow(error: unknown, root: string): string {
  const frames = error instanceof Error ? (error.stack ?? '').split('\n').filter((line) => /^\s+at /.test(line)) : [];
  const places = frames.map((frame) => /(?:\(|at )(?:file:\/\/)?((?:\/|[A-Z]:).*:\d+):\d+\)?$/.exec(frame)?.[1] ?? '');
  const place = places.find(
    (path) => path.startsWith(root) && !path.startsWith(__dirname) && !/node_modules/.test(path),
  );
  return messageOf(error) + (place ? ` (${projectPath(root, place)})` : '');
}
