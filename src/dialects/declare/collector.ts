import { inspect } from 'node:util';
import { isThenable } from '../../api/assertions/assert-all';
import { runningStep, type RunningStep } from '../../api/running-step';
import type { HookKind } from '../../engine/plan/tree';
import { projectPath } from '../../system/paths';
import type { Site } from '../call-site';
import { MochaSuite, MochaTest } from '../mocha/runnables';
import type { Body, Hook, Marks, Spec, Suite } from './declarations';
import type { DialectChoice } from './dialect-choice';

function titleOf(word: string, title: unknown): string {
  if (typeof title === 'string' || typeof title === 'number') return String(title);
  if (typeof title === 'function' && title.name) return title.name;
  throw new TypeError(
    `${word}() needs a title first, but got ${inspect(title, { depth: 0 })}. Give it text or a named class.`,
  );
}

export function demandFunction(word: string, body: unknown): Body {
  if (typeof body === 'function') return body as Body;
  throw new TypeError(`${word}() needs a function, but got ${inspect(body, { depth: 0 })}.`);
}

const timeoutOf = (value: unknown): number | undefined => (typeof value === 'number' && value > 0 ? value : undefined);

/** Gathers the calls of `describe`, `it` and the hooks while a file loads. */
export class Collector {
  readonly root: Suite;
  /** Set when the file has been planned, after which nothing can be added. */
  isClosed = false;
  /** The step that loads the file, once that has declared a suite or a test. */
  loading?: RunningStep;
  private current: Suite;
  /** The functions of the suites that are collected after the code around them. */
  private readonly deferred = new Map<Suite, () => unknown>();

  constructor(
    readonly choice: DialectChoice,
    private readonly host: { readonly root: string; readonly path: string; warn(message: string): void },
  ) {
    this.current = this.root = { kind: 'suite', title: '', entries: [], site: { path: host.path, line: 1 } };
  }

  get suite(): Suite {
    return this.current;
  }

  /** Adds what has been read already. A suite's function is called by `collectDeferred`. */
  add(word: string, entry: Suite | Spec | Hook, collect?: () => unknown): void {
    // A package that adds a hook as it loads, as Testing Library does, may be loaded by a test.
    if ((this.isClosed && entry.kind === 'hook' && !entry.site) || this.isTooLate(word, entry.site)) return;
    if (entry.kind !== 'hook') this.begin();
    this.current.entries.push(entry);
    if (collect) this.deferred.set(entry as Suite, collect);
  }

  async collectDeferred(parent = this.root): Promise<void> {
    for (const entry of parent.entries) {
      if (this.deferred.size === 0) break;
      if (entry.kind !== 'suite') continue;
      const collect = this.deferred.get(entry);
      this.deferred.delete(entry);
      this.current = entry;
      await collect?.();
      await this.collectDeferred(entry);
    }
    this.current = this.root;
  }

  addSuite(marks: Marks, site: Site | undefined, title: unknown, body: unknown): MochaSuite {
    const parent = this.current;
    const suite: Suite = { kind: 'suite', title: titleOf('describe', title), parent, site, entries: [], ...marks };
    const view = MochaSuite.of(suite);
    if (this.isTooLate('describe', site) || (body === undefined && marks.mode === 'skip')) return view;
    this.begin();
    parent.entries.push(suite);
    this.current = suite;
    try {
      if (isThenable(demandFunction('describe', body).call(view)))
        this.complain(
          site,
          `describe('${suite.title}') has an async function, so what it declares after an await is lost.\nDeclare tests at once, and wait in a hook.`,
        );
    } finally {
      this.current = parent;
    }
    if (suite.timeout !== undefined || suite.retries !== undefined) this.choice.note('mocha');
    return view;
  }

  addSpec(marks: Marks, site: Site | undefined, title: unknown, given: unknown, timeout: unknown): MochaTest {
    if (marks.mode === 'todo' && given !== undefined)
      throw new TypeError('it.todo() takes only a title. To keep the function, write it.skip().');
    const body =
      given === undefined || given === null || marks.mode === 'skip' ? undefined : demandFunction('it', given);
    const parent = this.current;
    const spec: Spec = {
      kind: 'spec',
      title: titleOf('it', title),
      parent,
      site,
      body,
      timeout: timeoutOf(timeout),
      ...marks,
    };
    this.add('it', spec);
    return new MochaTest(spec);
  }

  /** Jest takes a timeout after the function, and Mocha a title before it. */
  addHook(role: HookKind, word: string, site: Site | undefined, args: readonly unknown[]): MochaTest {
    const [title, body, timeout] = typeof args[0] === 'string' ? args : ['', ...args];
    const parent = this.current;
    const hook: Hook = {
      kind: 'hook',
      role,
      word,
      title: title as string,
      parent,
      site,
      body: demandFunction(word, body),
      timeout: timeoutOf(timeout),
    };
    this.add(word, hook);
    return new MochaTest(hook);
  }

  addClass(type: object): void {
    if (!this.isClosed) this.current.entries.push({ kind: 'class', type });
  }

  /** With its first suite or test, a file shows that it was written for another runner. */
  private begin(): void {
    if (this.loading || this.isClosed) return;
    this.loading = Object.assign(runningStep() ?? {}, { defersRejections: true, warnsOfSlips: true }) as RunningStep;
    this.choice.current.imitateEnvironment();
  }

  private isTooLate(word: string, site: Site | undefined): boolean {
    if (this.isClosed)
      this.complain(
        site,
        `${word}() was called after the tests had started, so it never runs.\nMove it into a describe, or to the top of the file.`,
      );
    return this.isClosed;
  }

  private complain(site: Site | undefined, message: string): void {
    if (this.choice.current.refusesLostDeclarations) throw new Error(message);
    const { path, line } = site ?? this.root.site!;
    this.host.warn(`${projectPath(this.host.root, path)}:${line}  ${message}`);
  }
}
