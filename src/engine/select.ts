import { lineageOf } from '../annotations/records';
import { factsOf, moduleOf } from '../annotations/source-facts';
import type { TestInfo } from '../events/events';
import { fullNameOf } from '../events/names';
import type { EngineSettings, FileSelection } from './host';
import { projectPath } from './paths';
import { parseTagExpression } from './tag-expression';
import { classesIn, enclosing, testsIn, type ClassNode, type TestNode } from './tree';

/** `--grep` takes text, which matches in any letter case, or `/pattern/flags`. Throws for a bad pattern. */
export function parseGrep(text: string): (name: string) => boolean {
  const [, pattern, flags] = /^\/(.+)\/([dgimsuvy]*)$/s.exec(text) ?? [];
  if (pattern === undefined) return (name) => name.toLowerCase().includes(text.toLowerCase());
  const expression = new RegExp(pattern, flags!.replace(/[gy]/g, ''));
  return (name) => expression.test(name);
}

function covers(selector: string, id: string): boolean {
  return id === selector || selector.endsWith('::') || id.startsWith(`${selector}.`) || id.startsWith(`${selector}[`);
}

function holds(span: readonly [number, number] | undefined, line: number): boolean {
  return span !== undefined && span[0] <= line && line <= span[1];
}

/** Decides which tests of one file run. */
export class Selector {
  private readonly finished: ReadonlySet<string>;
  private readonly matchesName?: (name: string) => boolean;
  private ids?: readonly string[];
  private atLines = new Set<TestNode>();

  constructor(
    private readonly selection: FileSelection,
    private readonly settings: EngineSettings,
  ) {
    this.finished = new Set(selection.finished);
    this.matchesName = settings.grep === undefined ? undefined : parseGrep(settings.grep);
    // The id of a problem selects the test, class or file that it belongs to.
    this.ids = selection.ids?.map((id) => id.replace(/@[\w-]+(?:~\d+)?$/, ''));
  }

  isFinished(id: string): boolean {
    return this.finished.has(id);
  }

  /** Removes from the tree every test that is not selected. Returns the lines and ids that name no test at all. */
  prune(roots: readonly ClassNode[]): string[] {
    const tests = roots.flatMap(testsIn);
    const { lines = [], idsMayBeStale } = this.selection;
    this.atLines = new Set(lines.flatMap((line) => this.testsAt(line, tests)));
    const isKnown = (id: string): boolean => tests.some(({ info }) => covers(id, info.id) || covers(info.id, id));
    if (idsMayBeStale && !this.ids?.every(isKnown)) this.ids = undefined;

    const included = this.settings.tags.map(parseTagExpression);
    const excluded = this.settings.excludeTags.map(parseTagExpression);
    const keeps = (test: TestNode): boolean => {
      const { id, tags } = test.info;
      if (this.finished.has(id) || excluded.some(({ matches }) => matches(tags))) return false;
      if (included.length > 0 && !included.some(({ matches }) => matches(tags))) return false;
      if (this.selects(test, test.info)) return true;
      const mayHoldId = this.ids?.some((selector) => covers(id, selector)) ?? false;
      test.tentative = test.kind !== 'Test' && (mayHoldId || this.isPlaced(test, test.info));
      return test.tentative;
    };
    for (const node of roots.flatMap(classesIn)) node.tests = node.tests.filter(keeps);
    const emptyLines = lines.filter((line) => this.testsAt(line, tests).length === 0);
    return [
      ...emptyLines.map((line) => `${this.selection.file}:${line}`),
      ...(this.ids?.filter((id) => !isKnown(id)) ?? []),
    ];
  }

  /** Whether a test is worth its class's hooks although only its rows, which are not known yet, could match. */
  namesRowOf(test: TestNode): boolean {
    return this.ids?.some((selector) => covers(test.info.id, selector)) ?? false;
  }

  /** `info` is that of the method, or of one of its rows. */
  selects(test: TestNode, info: TestInfo): boolean {
    if (this.finished.has(info.id) || !this.isPlaced(test, info)) return false;
    const { matchesName } = this;
    if (!matchesName) return true;
    const fullName = fullNameOf(info);
    const names = [
      fullName,
      fullName.replaceAll(' > ', ' '),
      info.name,
      info.method,
      `${info.className}.${info.method}`,
    ];
    return names.some(matchesName);
  }

  private isPlaced(test: TestNode, { id }: TestInfo): boolean {
    if (!this.ids && !this.selection.lines) return true;
    return this.atLines.has(test) || (this.ids?.some((selector) => covers(selector, id)) ?? false);
  }

  /** A line within a test selects that test. Any other line of a class selects the class. */
  private testsAt(line: number, tests: readonly TestNode[]): TestNode[] {
    const { file } = this.selection;
    const inMethod = tests.filter((test) => test.location.file === file && holds(test.source?.facts.span, line));
    if (inMethod.length > 0) return inMethod;
    const holdsLine = (type: object): boolean =>
      holds(factsOf(type)?.span, line) && projectPath(this.settings.root, moduleOf(type)!.file) === file;
    const inClass = tests.filter((test) => enclosing(test.parent).some(({ type }) => holdsLine(type)));
    return inClass.length > 0 ? inClass : tests.filter((test) => lineageOf(test.parent.type).some(holdsLine));
  }
}
