// Loading chai and Vitest's matchers takes longer than a small file does. So files share them, until one changes them.
import { wrapCalls } from '../../../system/patches';
import type { DialectHost } from '../../host';
import { Libraries } from '../libraries';
import { addSnapshotMatchers, type SnapshotJudge } from './snapshot-matchers';

type Library = typeof import('@vitest/expect');

interface Registry {
  readonly matchers: object;
  readonly customEqualityTesters: unknown[];
}

let shared: SharedChai | undefined;
/** That of the file that is running. */
let judge: SnapshotJudge | undefined;

/** The package keeps its matchers under the same global symbol as Jest's `expect`, which a worker may hold too. */
function loadApartFromJest(libraries: Libraries): Library {
  const unpatch = wrapCalls(Symbol, 'for', (proceed, args) => {
    if (String(args[0]).endsWith('matchers-object')) args[0] = `annot-test ${String(args[0])}`;
    return proceed();
  });
  try {
    return libraries.load('@vitest/expect');
  } finally {
    unpatch();
  }
}

export class SharedChai {
  readonly libraries: Libraries;
  readonly library: Library;
  /** Set by whatever lets a file add a matcher, a plug-in or a setting. */
  mayHaveChanged = false;

  static for(host: DialectHost, snapshots: SnapshotJudge): SharedChai {
    judge = snapshots;
    return (shared ??= host.forGood(() => new SharedChai(host)));
  }

  private constructor(host: DialectHost) {
    this.libraries = new Libraries(host);
    const library = (this.library = loadApartFromJest(this.libraries));
    const { chai } = library;
    for (const plugin of [
      library.JestExtend,
      library.JestChaiExpect,
      library.ChaiStyleAssertions,
      library.JestAsymmetricMatchers,
    ])
      chai.use(plugin);
    addSnapshotMatchers(library, () => judge!);
    this.extend(chai.expect, library.customMatchers);
  }

  /** Those that `expect.extend` has made of custom matchers. */
  get asymmetricMatchers(): object {
    return Reflect.get(globalThis, this.library.ASYMMETRIC_MATCHERS_OBJECT) as object;
  }

  extend(expect: unknown, matchers: object): void {
    (this.library.chai.expect as unknown as { extend(expect: unknown, matchers: object): void }).extend(
      expect,
      matchers,
    );
  }

  release(): void {
    judge = undefined;
    const { matchers, customEqualityTesters } = Reflect.get(globalThis, this.library.JEST_MATCHERS_OBJECT) as Registry;
    customEqualityTesters.length = 0;
    if (!this.mayHaveChanged) return;
    shared = undefined;
    // The package keeps these in globals that its next copy takes over.
    for (const registry of [matchers, this.asymmetricMatchers])
      for (const name of Object.keys(registry)) Reflect.deleteProperty(registry, name);
  }
}
