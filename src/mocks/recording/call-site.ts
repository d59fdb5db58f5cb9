import { relative, sep } from 'node:path';
import { CheckFailure } from '../../api/assert-all';
import { activeTestContext } from '../../api/current-test';

/** Where something was called. The stack is turned into text only if it is read. */
export interface CallSite {
  readonly stack?: string;
}

/** Records the place from which `callee` was called. */
export function captureCallSite(callee: CallableFunction): CallSite {
  const site = {};
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 2;
  Error.captureStackTrace(site, callee as () => void);
  Error.stackTraceLimit = limit;
  return site;
}

function framesOf(site: CallSite | undefined): string[] {
  const frames = typeof site?.stack === 'string' ? site.stack.split('\n').slice(1) : [];
  return frames.filter(
    (frame) => /:\d+:\d+\)?$/.test(frame) && !frame.includes(__dirname + sep) && !/[ (]node:/.test(frame),
  );
}

/** Such as `src/orders.ts:31`. */
export function describeCallSite(site: CallSite | undefined): string | undefined {
  const [, path, line] = /[ (]((?:\/|[A-Za-z]:\\).*):(\d+):\d+\)?$/.exec(framesOf(site)[0] ?? '') ?? [];
  const root = activeTestContext()?.settings.root ?? process.cwd();
  return path && `${relative(root, path).replaceAll(sep, '/')}:${line}`;
}

export class MockFailure extends CheckFailure {
  override name = 'MockAssertionError';

  /** With `site`, the failure points there, and not at the place where it was noticed. */
  constructor(message: string, site?: CallSite) {
    super(message);
    if (site) this.stack = [`${this.name}: ${message}`, ...framesOf(site)].join('\n');
  }
}
