import { lineageOf } from '../../annotations/records';
import { factsOf, moduleOf } from '../../annotations/source-facts';
import type { TestInfo } from '../../events/events';
import { fullNameOf } from '../../events/names';
import { parseRowId } from '../../events/rows';
import type { EngineSettings, FileSelection } from '../host';
import { projectPath } from '../../system/paths';
import { infoOfCase } from '../plan/rows';
import { suitesIn, enclosing, testsIn, type Case, type SuiteNode, type TestNode } from '../plan/tree';
import { FailedRows } from './failed-rows';
import { IdSet } from './id-set';
import { findLookAlikes } from './look-alikes';
import { parseTagExpression } from './tag-expression';

/** `--grep` takes text, which matches in any letter case, or `/pattern/flags`. Throws for a bad pattern. */
export function parseGrep(text: string): (name: string) => boolean {
  const [, pattern, flags] = /^\/(.+)\/([dgimsuvy]*)$/s.exec(text) ?? [];
  if (pattern === undefined) return (name) => name.toLowerCase().includes(text.toLowerCase());
  const expression = new RegExp(pattern, flags!.replace(/[gy]/g, ''));
  return (name) => expression.test(name);
}

function holds(span: readonly [number, number] | undefined, line: number): boolean {
  return span !== undefined && span[0] <= line && line <= span[1];
}

/** Decides which tests of one file run. */
export class Selector {
  /** The tests that an editor asked for and a filter refuses, each with the reason. They stay, to be shown as skipped. */
  readonly refused = new Map<TestNode, string>();
  private readonly finished: ReadonlySet<string>;
  private readonly nameFilters: ((name: string) => boolean)[];
  private ids?: IdSet;
  private readonly failedRows = new Map<string, FailedRows>();
  private atLines = new Set<TestNode>();

  constructor(
    private readonly selection: FileSelection,
    private readonly settings: EngineSettings,
  ) {
    this.finished = new Set(selection.finished);
    this.nameFilters = settings.grep.map(parseGrep);
  }

  isFinished(id: string): boolean {
    return this.finished.has(id);
  }

  repeatsOf(id: string): number {
    return this.selection.repeatsLeft?.find(([begun]) => begun === id)?.[1] ?? this.settings.repeat;
  }

  /** Removes from the tree every test that is not selected. Returns the lines and ids that name no test at all. */
  prune(roots: readonly SuiteNode[]): string[] {
    const tests = roots.flatMap(testsIn);
    const { lines = [] } = this.selection;
    this.atLines = new Set(lines.flatMap((line) => this.testsAt(line, tests)));
    const unknownIds = this.readIds(tests);

    const included = this.settings.tags.map(parseTagExpression);
    const excluded = this.settings.excludeTags.map(parseTagExpression);
    const keeps = (test: TestNode): boolean => {
      const { id, tags } = test.info;
      if (this.finished.has(id)) return false;
      const exclusion = excluded.findIndex(({ matches }) => matches(tags));
      if (exclusion >= 0) return this.refuse(test, 'excludeTag', [this.settings.excludeTags[exclusion]!]);
      if (included.length > 0 && !included.some(({ matches }) => matches(tags)))
        return this.refuse(test, 'tag', this.settings.tags);
      if (this.selects(test, test.info)) return true;
      if (test.kind === 'Test') return this.refuse(test, 'grep', this.settings.grep);
      return (test.tentative = this.isAskedFor(test));
    };
    for (const node of roots.flatMap(suitesIn)) node.tests = node.tests.filter(keeps);
    const emptyLines = lines.filter((line) => this.testsAt(line, tests).length === 0);
    return [...emptyLines.map((line) => `${this.selection.file}:${line}`), ...unknownIds];
  }

  /** Whether a test is worth its class's hooks although only its rows, which are not known yet, could match. */
  namesRowOf(test: TestNode): boolean {
    return this.ids?.reachesInto(test.info.id) ?? false;
  }

  /** Present where only the rows of a method that failed last time are wanted. */
  failedRowsOf(test: TestNode): FailedRows | undefined {
    return this.failedRows.get(test.info.id);
  }

  selectCases(test: TestNode, cases: readonly Case[]): Case[] {
    const failed = this.failedRowsOf(test);
    const matching = failed && cases.filter(({ index, name }) => failed.matches(index, name));
    return (failed?.areAllFound ? matching! : cases).filter((row) => this.selects(test, infoOfCase(test, row)));
  }

  /** `info` is that of the method, or of one of its rows. */
  selects(test: TestNode, info: TestInfo): boolean {
    if (this.finished.has(info.id) || !this.isPlaced(test, info)) return false;
    if (this.nameFilters.length === 0) return true;
    const fullName = fullNameOf(info);
    const names = [
      fullName,
      fullName.replaceAll(' > ', ' '),
      info.name,
      info.method,
      `${info.className}.${info.method}`,
      `${info.className.replace(/\[\d+]/g, '')}.${info.method}`,
    ];
    return this.nameFilters.some((matches) => names.some(matches));
  }

  private isAskedFor(test: TestNode): boolean {
    return this.isPlaced(test, test.info) || (test.kind !== 'Test' && this.namesRowOf(test));
  }

  /** Returns whether the test stays in the tree all the same. */
  private refuse(test: TestNode, option: string, values: readonly string[]): boolean {
    if (!this.settings.editor || this.settings.listOnly || !this.isAskedFor(test)) return false;
    this.refused.set(test, `the option ${option} (${values.join(', ')}) leaves it out`);
    return true;
  }

  /** Returns the ids that name no test. */
  private readIds(tests: readonly TestNode[]): string[] {
    const { idsMayBeStale, rowNames = [] } = this.selection;
    // The id of a problem selects the test, class or file that it belongs to.
    const ids = this.selection.ids?.map((id) => id.replace(/@[\w-]+(?:~\d+)?$/, ''));
    if (!ids) return [];
    const declared = new IdSet(tests.map(({ info }) => info.id));
    const unknown = ids.filter((id) => !declared.covers(id) && !declared.reachesInto(id));
    if (idsMayBeStale && unknown.length > 0) return [];

    this.ids = new IdSet(idsMayBeStale ? [...ids, ...findLookAlikes(ids, tests)] : ids);
    const movable = new Set(tests.flatMap(({ kind, info }) => (kind === 'RepeatedTest' ? [] : info.id)));
    for (const [id, name] of rowNames) {
      const { methodId, index } = parseRowId(id)!;
      if (!movable.has(methodId) || this.ids.covers(methodId)) continue;
      if (!this.failedRows.has(methodId)) this.failedRows.set(methodId, new FailedRows());
      this.failedRows.get(methodId)!.add(index, name);
    }
    return unknown;
  }

  private isPlaced(test: TestNode, { id }: TestInfo): boolean {
    if (!this.ids && !this.selection.lines) return true;
    return this.atLines.has(test) || this.failedRows.has(test.info.id) || (this.ids?.covers(id) ?? false);
  }

  /** A line within a test selects that test. Any other line of a class selects the class. */
  private testsAt(line: number, tests: readonly TestNode[]): TestNode[] {
    const { file } = this.selection;
    const inMethod = tests.filter(
      (test) => test.isAt?.(line) ?? (test.location.file === file && holds(test.source?.facts.span, line)),
    );
    if (inMethod.length > 0) return inMethod;
    const holdsLine = (type: object): boolean =>
      holds(factsOf(type)?.span, line) && projectPath(this.settings.root, moduleOf(type)!.file) === file;
    const inClass = tests.filter((test) => enclosing(test.parent).some(({ type }) => type && holdsLine(type)));
    return inClass.length > 0
      ? inClass
      : tests.filter(({ parent: { type } }) => type && lineageOf(type).some(holdsLine));
  }
}
