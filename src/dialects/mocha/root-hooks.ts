import type { HookKind } from '../../engine/plan/tree';
import type { Collector } from '../declare/collector';
import type { Entry } from '../declare/declarations';

export type RootHookExport = 'mochaHooks' | 'mochaGlobalSetup' | 'mochaGlobalTeardown';

const ROLES: Readonly<Record<string, HookKind | undefined>> = {
  beforeAll: 'BeforeAll',
  beforeEach: 'BeforeEach',
  afterEach: 'AfterEach',
  afterAll: 'AfterAll',
  mochaGlobalSetup: 'BeforeAll',
  mochaGlobalTeardown: 'AfterAll',
};

export function isGlobalFixture(entry: Entry): boolean {
  return entry.kind === 'hook' && entry.word.startsWith('mochaGlobal');
}

/** Adds what a set-up file exports for Mocha. Files share nothing, so a global fixture too is made for each file. */
export async function addRootHooks(collector: Collector, name: RootHookExport, value: unknown): Promise<void> {
  collector.choice.note('mocha');
  const hooks: unknown =
    name !== 'mochaHooks' ? { [name]: value } : typeof value === 'function' ? await value() : value;
  for (const [word, bodies] of Object.entries(Object(hooks) as object)) {
    const role = ROLES[word];
    if (!role)
      throw new TypeError(`mochaHooks has '${word}'. Its hooks are beforeAll, beforeEach, afterEach and afterAll.`);
    for (const body of [bodies].flat()) collector.addHook(role, word, undefined, [body]);
  }
}
