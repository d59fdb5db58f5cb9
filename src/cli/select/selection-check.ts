import { IdSet } from '../../engine/select/id-set';
import { parseTagExpression } from '../../engine/select/tag-expression';
import type { RunEvent } from '../../events/events';
import type { EngineSettings } from '../../worker/channel/messages';
import { EXIT_MISUSED } from '../exit-codes';
import { didYouMean } from '../nearest';
import { keyOf } from '../files/find-files';
import type { Settings } from '../options/settings';
import type { DoneFile } from '../projects/in-pool';
import { describeOversights } from '../projects/oversights';
import type { Plan } from './plan';

const MAX_LISTED_TAGS = 30;

interface Verdicts {
  notify(level: 'info' | 'warning', message: string): void;
  fail(exitCode: number, message: string): void;
}

/** Finds the filters and arguments that selected nothing, which would otherwise pass for a green run. */
export class SelectionCheck {
  private readonly tags = new Set<string>();
  private readonly brokenFiles = new Set<string>();
  /** For each line and id, whether it has named a test under any project. */
  private readonly named = new Map<string, boolean>();
  private readonly filters: string[];

  /** `engines` are those of the selected projects. */
  constructor(
    private readonly settings: Settings,
    private readonly plan: Plan,
    private readonly engines: readonly EngineSettings[],
  ) {
    const filters = engines.flatMap(({ tags, excludeTags, grep }) => [
      ...tags.map((tag) => `--tag '${tag}'`),
      ...excludeTags.map((tag) => `--exclude-tag '${tag}'`),
      ...grep.map((text) => `--grep '${text}'`),
    ]);
    this.filters = [...new Set(filters)];
  }

  note(event: RunEvent): void {
    if (event.type === 'test-finished' && event.test.kind === 'problem') this.brokenFiles.add(keyOf(event.test));
  }

  noteFile(done: DoneFile): void {
    const { selection, tags } = done;
    for (const tag of tags) this.tags.add(tag);
    // In a file that did not load, or has a misused class, a test may be there unseen.
    const misses = this.brokenFiles.has(keyOf(selection)) ? [] : [...done.unmatched, ...this.missedRows(done)];
    const { file, project, lines = [], ids = [] } = selection;
    const plain = (name: string): string => (project.sharesFiles ? name.replace(`::${project.name}::`, '::') : name);
    for (const name of [...lines.map((line) => `${file}:${line}`), ...ids, ...misses])
      this.named.set(plain(name), this.named.get(plain(name)) || !misses.includes(name));
  }

  /** Whether a row exists is known only once the rows have been read, and a filter may keep them from being read. */
  private missedRows({ selection: { ids = [], idsMayBeStale }, unmatched, plannedTests }: DoneFile): string[] {
    const rows =
      idsMayBeStale || this.filters.length > 0 ? [] : ids.filter((id) => id.endsWith(']') && !unmatched.includes(id));
    if (rows.length === 0) return [];
    const plannedIds = plannedTests().map(({ id }) => id);
    const [planned, held] = [new Set(plannedIds), new IdSet(plannedIds)];
    // The row of a class is no test itself, but holds some.
    const isPlanned = (id: string): boolean => held.reachesInto(id) || planned.has(id.slice(0, id.lastIndexOf('[')));
    return rows.filter((id) => !isPlanned(id));
  }

  conclude(testCount: number, verdicts: Verdicts): void {
    const { noteIfEmpty, selections, suite } = this.plan;
    const misses = [...this.named].flatMap(([name, isFound]) => (isFound ? [] : name));
    for (const oversight of describeOversights(this.settings, suite ?? [])) verdicts.notify('warning', oversight);
    const filteredAll = testCount === 0 && selections.length > 0;
    // In a part of the suite, a tag may well be absent.
    if (noteIfEmpty === undefined || filteredAll)
      this.warnOfUnknownTags(
        this.engines.flatMap(({ tags, excludeTags }) => [...tags, ...excludeTags]),
        verdicts,
      );

    const isMissed = misses.length > 0 && !this.settings.passWithNoTests;
    if (isMissed || (testCount === 0 && noteIfEmpty === undefined)) {
      const causes = (isMissed ? misses : this.filters).join(' and ');
      const remedy = 'See the tests with annot-test list, or allow this with --pass-with-no-tests.';
      verdicts.fail(EXIT_MISUSED, `No test was selected${causes && ` by ${causes}`}. ${remedy}`);
    } else if (testCount === 0) {
      verdicts.notify(
        'info',
        filteredAll ? 'Nothing to run: no test in these files matches the filters.' : noteIfEmpty!,
      );
    }
  }

  private listTags(): string {
    const tags = [...this.tags].sort();
    if (tags.length === 0) return ' They have no tags at all. To select by name, use --grep.';
    const more = tags.length > MAX_LISTED_TAGS ? `, and ${tags.length - MAX_LISTED_TAGS} more` : '';
    return ` Their tags are ${tags.slice(0, MAX_LISTED_TAGS).join(', ')}${more}.`;
  }

  private warnOfUnknownTags(expressions: readonly string[], verdicts: Verdicts): void {
    for (const name of new Set(expressions.flatMap((expression) => parseTagExpression(expression).names))) {
      if (!this.tags.has(name))
        verdicts.notify(
          'warning',
          `No test in these files has the tag '${name}'.${didYouMean(name, this.tags) || this.listTags()}`,
        );
    }
  }
}
