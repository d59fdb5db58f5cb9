// What a file has declared, as plain data in the order of its calls.
import type { TestContext } from '../../api/extension';
import type { HookKind } from '../../engine/plan/tree';
import type { Site } from '../call-site';

export type Body = (this: unknown, ...args: unknown[]) => unknown;

export type Mode = 'only' | 'skip' | 'todo';

export interface Marks {
  readonly mode?: Mode;
  readonly isFailing?: boolean;
  readonly isConcurrent?: boolean;
  readonly tags?: readonly string[];
}

interface Declaration {
  readonly title: string;
  readonly parent?: Suite;
  readonly site?: Site;
  timeout?: number;
  retries?: number;
  /** Takes the place of the file's dialect, since a set-up file for Vitest may serve a file of Jest's. */
  readonly call?: (call: Call) => unknown;
}

export interface Suite extends Declaration, Marks {
  readonly kind: 'suite';
  readonly entries: Entry[];
  readonly isShuffled?: boolean;
}

export interface Spec extends Declaration, Marks {
  readonly kind: 'spec';
  readonly parent: Suite;
  readonly body?: Body;
}

export interface Hook extends Declaration {
  readonly kind: 'hook';
  readonly parent: Suite;
  readonly role: HookKind;
  /** The function that declared it, such as `beforeAll` or `before`. */
  readonly word: string;
  readonly body: Body;
}

export interface ClassEntry {
  readonly kind: 'class';
  readonly type: object;
}

export type Entry = Suite | Spec | Hook | ClassEntry;

/** One call of a test's or a hook's function. */
export interface Call {
  readonly declared: Spec | Hook;
  /** These two are absent in a hook around a whole suite. */
  readonly spec?: Spec;
  readonly attempt?: TestContext;
}

/** What `jest.setTimeout` and `jest.retryTimes` have said for the whole file. */
export interface FileDefaults {
  timeout?: number;
  retries?: number;
}

export function* entriesIn(suite: Suite): Generator<Entry> {
  for (const entry of suite.entries) {
    yield entry;
    if (entry.kind === 'suite') yield* entriesIn(entry);
  }
}

export function isMarkedOnly(entry: Entry): boolean {
  return 'mode' in entry && entry.mode === 'only';
}

export function holdsOnly(entry: Entry): boolean {
  return isMarkedOnly(entry) || (entry.kind === 'suite' && entry.entries.some(holdsOnly));
}

export function withSpecsFirst(entries: readonly Entry[]): Entry[] {
  return [...entries.filter(({ kind }) => kind === 'spec'), ...entries.filter(({ kind }) => kind !== 'spec')];
}

export function labelOf(declared: Spec | Hook): string {
  if (declared.kind === 'spec') return 'The test';
  return declared.title ? `${declared.word}('${declared.title}')` : `${declared.word}()`;
}

/** The method of a class has no declaration, so one is made up for it. */
export function specOfMethod({ displayName, testClass }: TestContext, parent?: Suite): Spec {
  const file = parent ?? { kind: 'suite', title: '', entries: [] };
  return {
    kind: 'spec',
    title: displayName,
    parent: { kind: 'suite', title: testClass.name, parent: file, entries: [] },
  };
}

/** Its own setting, or else that of the nearest suite around it. */
export function settingOf(declared: Declaration | undefined, name: 'timeout' | 'retries'): number | undefined {
  return declared && (declared[name] ?? settingOf(declared.parent, name));
}

export function titlePathOf(declared: Declaration): string[] {
  const titles: string[] = [];
  for (let at = declared; at.parent; at = at.parent) titles.push(at.title);
  return titles.reverse();
}
