// Vitest's `describe`, `test` and hooks, with their modifiers.
import type { HookKind } from '../../../engine/plan/tree';
import { projectSiteOf, type Site } from '../../call-site';
import { demandFunction, type Collector } from '../../declare/collector';
import type { Body, Hook, Spec, Suite } from '../../declare/declarations';
import { defineLazily } from '../../declare/lazy-members';
import { readTags } from '../../declare/options';
import type { RuntimeConfig } from '../config';
import type { Callback } from '../run/callback';
import { Fixtures } from '../run/fixtures';
import type { Runner } from '../run/runner';
import { inherit, modeOf, optionsOf, readArguments, retryOf, withOptions, type Options } from './options';
import { rowsOf, titleOf, titleOfRow } from './rows';

type Declare = (...args: unknown[]) => unknown;

/** Declares one suite or test. */
type Add = (site: Site | undefined, title: string, options: Options, body: Body | undefined, row?: Row) => void;

/** With `.each`, a function gets only the row. With `.for`, the context follows. */
interface Row {
  readonly args: readonly unknown[];
  readonly takesContext: boolean;
}

export interface DeclaringHost {
  readonly collector: Collector;
  readonly runner: Runner;
  readonly config: RuntimeConfig;
  version(): number;
  display(): Parameters<typeof titleOfRow>[3];
  inject(name: string): unknown;
}

const SUITE_MODIFIERS = ['skip', 'only', 'todo', 'concurrent', 'sequential', 'shuffle'] as const;
const TEST_MODIFIERS = ['skip', 'only', 'todo', 'concurrent', 'sequential', 'fails'] as const;
const ROLES = {
  beforeAll: 'BeforeAll',
  afterAll: 'AfterAll',
  beforeEach: 'BeforeEach',
  afterEach: 'AfterEach',
} as const;
export const HOOK_NAMES = [...(Object.keys(ROLES) as (keyof typeof ROLES)[]), 'aroundAll', 'aroundEach'] as const;

export class Functions {
  readonly describe: Declare;
  readonly test: Declare;

  constructor(private readonly host: DeclaringHost) {
    this.describe = this.declarer('describe', this.addSuite, SUITE_MODIFIERS, {});
    this.test = this.testWith(new Fixtures());
  }

  hook(word: (typeof HOOK_NAMES)[number], fixtures?: Fixtures): Declare {
    const { collector, runner, config } = this.host;
    const declare: Declare = (given, limit) => {
      const [body, site, parent] = [demandFunction(word, given), projectSiteOf(declare), collector.suite];
      const timeout = typeof limit === 'number' ? Math.max(limit, 0) : config.hookTimeout;
      const callback: Callback = { body, fixtures, timeout, contextAt: word.startsWith('around') ? 1 : 0 };
      if (word === 'aroundEach') return runner.addAroundEach(parent, callback);
      const role: HookKind = word === 'aroundAll' ? 'BeforeAll' : ROLES[word];
      const hook: Hook = {
        kind: 'hook',
        role,
        word,
        title: '',
        parent,
        site,
        body,
        timeout,
        call: (call) => runner.callHook(call, callback),
      };
      if (role === 'BeforeAll') this.endWithCleanUps(parent);
      collector.add(word, hook);
    };
    return declare;
  }

  /** After-hooks run from last to first, so that this one comes after them all. */
  private endWithCleanUps(parent: Suite): void {
    const { runner, config } = this.host;
    if (parent.entries.some((entry) => entry.kind === 'hook' && entry.word === 'the clean-up')) return;
    const body = (): unknown => runner.endSuite(parent);
    const timeout = config.hookTimeout;
    parent.entries.unshift({
      kind: 'hook',
      role: 'AfterAll',
      word: 'the clean-up',
      title: '',
      parent,
      body,
      timeout,
      call: body,
    });
  }

  private testWith(fixtures: Fixtures): Declare {
    const { collector, inject } = this.host;
    const noteScopes = (made: Fixtures): Fixtures => (made.outliveTests && this.endWithCleanUps(collector.root), made);
    const more = (declare: Declare): void => {
      const override: Declare = (...args) => (noteScopes(fixtures.override(args, collector.suite, inject)), declare);
      const extend: Declare = (...args) => this.testWith(noteScopes(fixtures.extend(args, collector.suite, inject)));
      Object.assign(declare, { extend, override, scoped: override, describe: this.describe, suite: this.describe });
      for (const word of HOOK_NAMES) defineLazily(declare, word, () => this.hook(word, fixtures));
    };
    return this.declarer('test', (...args) => this.addTest(fixtures, ...args), TEST_MODIFIERS, {}, more);
  }

  private declarer(
    word: string,
    add: Add,
    modifiers: readonly string[],
    marks: Options,
    more?: (declare: Declare) => void,
  ): Declare {
    const { host } = this;
    const read = (second: unknown, third: unknown): [Options, Body | undefined] => {
      const [options, body] = readArguments(word, second, third, typeof third === 'object' ? host.version() : 4);
      return [{ ...options, ...marks }, body];
    };
    const declare: Declare = (title, second, third) =>
      add(projectSiteOf(declare), titleOf(title), ...read(second, third));
    const table = (name: 'each' | 'for'): Declare => {
      const takeRows: Declare = (given, ...cells) => {
        const [site, rows] = [projectSiteOf(takeRows), rowsOf(`${word}.${name}`, given, cells)];
        const spreads = name === 'each' && rows.every(Array.isArray);
        return (title: unknown, second: unknown, third: unknown) =>
          rows.forEach((row, index) => {
            const values = Array.isArray(row) ? (row as unknown[]) : [row];
            const filled = titleOfRow(titleOf(title), values, index, host.display());
            add(site, filled, ...read(second, third), { args: spreads ? values : [row], takesContext: name === 'for' });
          });
      };
      return takeRows;
    };
    const marked = (name: string): Declare => this.declarer(word, add, modifiers, { ...marks, [name]: true }, more);
    for (const name of modifiers) defineLazily(declare, name, () => marked(name));
    more?.(declare);
    return Object.assign(declare, {
      each: table('each'),
      for: table('for'),
      skipIf: (condition: unknown) => (condition ? marked('skip') : declare),
      runIf: (condition: unknown) => (condition ? declare : marked('skip')),
    });
  }

  private readonly addSuite: Add = (site, title, own, body, row) => {
    const { collector } = this.host;
    const parent = collector.suite;
    const options = inherit(optionsOf(parent), own);
    const suite: Suite = {
      kind: 'suite',
      title,
      parent,
      site,
      entries: [],
      ...this.marksOf('describe', options, body),
      isShuffled: options.shuffle,
    };
    collector.choice.note('vitest');
    // As in Vitest, its function runs when the code around it has run to its end.
    collector.add('describe', withOptions(suite, options), body && (() => body(...(row?.args ?? [this.test]))));
  };

  private addTest(fixtures: Fixtures, ...[site, title, own, body, row]: Parameters<Add>): void {
    const { collector, runner, config } = this.host;
    const parent = collector.suite;
    const options = inherit(optionsOf(parent), own);
    const marks = this.marksOf('test', options, body);
    const contextAt = !row ? 0 : row.takesContext ? 1 : undefined;
    const spec: Spec = {
      kind: 'spec',
      title,
      parent,
      site,
      body,
      ...marks,
      timeout: marks.timeout ?? config.testTimeout,
      isConcurrent: options.concurrent,
      call: (call) => runner.callTest(call, { body: body!, contextAt }, row?.args ?? []),
    };
    runner.giveFixtures(spec, fixtures);
    collector.choice.note('vitest');
    collector.add('test', withOptions(spec, options));
  }

  private marksOf(
    word: string,
    options: Options,
    body: Body | undefined,
  ): Pick<Spec, 'mode' | 'tags' | 'timeout' | 'retries'> {
    const timeout = options.timeout === undefined ? undefined : Math.max(options.timeout, 0);
    return {
      mode: modeOf(options, body),
      tags: readTags(word, options.tags),
      timeout,
      retries: retryOf(options).count,
    };
  }
}
