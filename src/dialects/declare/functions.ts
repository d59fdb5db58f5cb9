// `describe`, `it` and the hooks, in every spelling that Jest and Mocha have.
import type { HookKind } from '../../engine/plan/tree';
import { projectSiteOf, type Site } from '../call-site';
import { loadJestLibrary } from '../jest/libraries';
import type { DialectName, GlobalName } from '../settings';
import type { Collector } from './collector';
import type { Marks } from './declarations';
import { defineLazily } from './lazy-members';
import { takeOptions } from './options';

type Declare = (...args: unknown[]) => unknown;
type Variants = Readonly<Record<string, Marks>>;

const MODES: Variants = { only: { mode: 'only' }, skip: { mode: 'skip' } };
const TEST_VARIANTS: Variants = {
  ...MODES,
  todo: { mode: 'todo' },
  failing: { isFailing: true },
  concurrent: { isConcurrent: true },
};

export function createFunctions(collector: Collector): Record<Exclude<GlobalName, 'jest' | 'expect'>, Declare> {
  const { choice } = collector;

  const declarer = (isSuite: boolean, marks: Marks = {}, onlyIn?: DialectName): Declare => {
    const word = isSuite ? 'describe' : 'it';
    const add = (own: Marks, site: Site | undefined, title: unknown, body: unknown, timeout: unknown): unknown =>
      isSuite
        ? collector.addSuite({ ...marks, ...own }, site, title, body)
        : collector.addSpec({ ...marks, ...own }, site, title, body, timeout);
    const declare: Declare = (title, ...args) => {
      if (onlyIn) choice.note(onlyIn);
      const [own, body, timeout] = takeOptions(word, args);
      return add(own, projectSiteOf(declare), title, body, timeout);
    };
    for (const [name, more] of Object.entries(isSuite ? MODES : TEST_VARIANTS))
      defineLazily(declare, name, () => declarer(isSuite, { ...marks, ...more }, name in MODES ? onlyIn : 'jest'));
    const each: Declare = (...table) => {
      choice.note('jest');
      const site = projectSiteOf(each);
      let own: Marks;
      const addRow: Declare = (title, body, timeout) => add(own, site, title, body, timeout);
      const addRows = (loadJestLibrary('jest-each').bind(addRow as never, !isSuite) as Declare)(...table) as Declare;
      return (title: unknown, ...args: unknown[]) => {
        [own, ...args] = takeOptions(word, args);
        return addRows(title, ...args);
      };
    };
    return Object.assign(declare, { each });
  };

  const hook = (role: HookKind, word: string, onlyIn?: DialectName): Declare => {
    const declare: Declare = (...args) => {
      const site = projectSiteOf(declare);
      // A package that adds hooks takes whichever name it finds.
      if (onlyIn && site) choice.note(onlyIn);
      return collector.addHook(role, word, site, args);
    };
    return declare;
  };

  const makers = {
    describe: () => declarer(true),
    xdescribe: () => declarer(true, MODES.skip),
    fdescribe: () => declarer(true, MODES.only, 'jest'),
    context: () => declarer(true, {}, 'mocha'),
    xcontext: () => declarer(true, MODES.skip, 'mocha'),
    suite: () => declarer(true, {}, 'mocha'),
    it: () => declarer(false),
    test: () => declarer(false),
    xit: () => declarer(false, MODES.skip),
    xtest: () => declarer(false, MODES.skip, 'jest'),
    fit: () => declarer(false, MODES.only, 'jest'),
    specify: () => declarer(false, {}, 'mocha'),
    xspecify: () => declarer(false, MODES.skip, 'mocha'),
    beforeEach: () => hook('BeforeEach', 'beforeEach'),
    afterEach: () => hook('AfterEach', 'afterEach'),
    beforeAll: () => hook('BeforeAll', 'beforeAll', 'jest'),
    afterAll: () => hook('AfterAll', 'afterAll', 'jest'),
    before: () => hook('BeforeAll', 'before', 'mocha'),
    after: () => hook('AfterAll', 'after', 'mocha'),
    suiteSetup: () => hook('BeforeAll', 'suiteSetup', 'mocha'),
    suiteTeardown: () => hook('AfterAll', 'suiteTeardown', 'mocha'),
    setup: () => hook('BeforeEach', 'setup', 'mocha'),
    teardown: () => hook('AfterEach', 'teardown', 'mocha'),
  };
  const functions = {} as Record<keyof typeof makers, Declare>;
  for (const [name, make] of Object.entries(makers)) defineLazily(functions, name, make);
  return functions;
}
