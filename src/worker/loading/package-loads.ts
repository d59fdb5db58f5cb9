import { isInPackage, packageHolding } from '../../system/files';
import type { ModuleRecord } from '../../loader/link/module-record';
import type { Namespace } from '../../loader/link/namespace';
import type { Leftover } from '../channel/messages';
import { thenFinally, whilePaused } from '../channel/pauses';

let depth = 0;

export function isPackageLoading(): boolean {
  return depth > 0;
}

/** Loads a package with the clock stopped. */
export function loadPackage<Result>(work: () => Result): Result {
  const { prepareStackTrace } = Error;
  depth++;
  return thenFinally(
    () => whilePaused(work),
    () => {
      depth--;
      // Stack traces stay mapped even if source-map-support comes along, which knows nothing of our compiled code.
      if (Error.prepareStackTrace !== prepareStackTrace) Reflect.set(Error, 'prepareStackTrace', prepareStackTrace);
    },
  );
}

/** Tells a package that cannot be loaded twice in a process from one that cannot be loaded at all. */
export class EarlierLoads {
  private readonly wentWell = new Set<string>();

  note(records: Iterable<ModuleRecord>): void {
    for (const { path, state, compiled } of records) if (compiled && state === 'done') this.wentWell.add(path);
  }

  /** Gives the package, if the error comes from a file of it that an earlier test file loaded with no fault. */
  blame(error: unknown, { lastFailure }: Namespace): Leftover | undefined {
    const path = lastFailure && lastFailure.error === error ? lastFailure.record.path : '';
    if (!isInPackage(path) || !this.wentWell.has(path)) return undefined;
    const message = String((error as Error | undefined)?.message ?? error).split('\n', 1)[0]!;
    return { kind: 'second load', what: message.slice(0, 200), package: packageHolding(path)!.name };
  }
}
