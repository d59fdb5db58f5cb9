import { IdSet } from '../../engine/select/id-set';
import { parseTagExpression } from '../../engine/select/tag-expression';
import type { RunEvent } from '../../events/events';
import type { FileProgress } from '../../pool/progress/file-progress';
import type { FileSelection } from '../../worker/channel/messages';
import { EXIT_MISUSED } from '../exit-codes';
import { didYouMean } from '../nearest';
import type { Settings } from '../options/settings';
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
  private readonly misses: string[] = [];
  private readonly filters: string[];
  private readonly byFile: Map<string, FileSelection>;

  constructor(
    private readonly settings: Settings,
    private readonly plan: Plan,
  ) {
    const { tags, excludeTags, grep } = settings.projects[0]!.worker.engine;
    this.filters = [
      ...tags.map((tag) => `--tag '${tag}'`),
      ...excludeTags.map((tag) => `--exclude-tag '${tag}'`),
      ...grep.map((text) => `--grep '${text}'`),
    ];
    this.byFile = new Map(plan.selections.map((selection) => [selection.file, selection]));
  }

  note(event: RunEvent): void {
    if (event.type === 'test-finished' && event.test.kind === 'problem') this.brokenFiles.add(event.test.file);
  }

  noteFile(progress: FileProgress): void {
    const { file, tags, unmatched } = progress;
    for (const tag of tags) this.tags.add(tag);
    // In a file that did not load, or has a misused class, a test may be there unseen.
    if (this.brokenFiles.has(file)) return;
    this.misses.push(...unmatched);
    // Whether a row exists is known only once the rows have been read, and a filter may keep them from being read.
    const { ids = [], idsMayBeStale } = this.byFile.get(file)!;
    const rows =
      idsMayBeStale || this.filters.length > 0 ? [] : ids.filter((id) => id.endsWith(']') && !unmatched.includes(id));
    if (rows.length === 0) return;
    const plannedIds = progress.plannedTests.map(({ id }) => id);
    const [planned, held] = [new Set(plannedIds), new IdSet(plannedIds)];
    // The row of a class is no test itself, but holds some.
    const isPlanned = (id: string): boolean => held.reachesInto(id) || planned.has(id.slice(0, id.lastIndexOf('[')));
    this.misses.push(...rows.filter((id) => !isPlanned(id)));
  }

  conclude(testCount: number, verdicts: Verdicts): void {
    const { noteIfEmpty, selections } = this.plan;
    const { tags, excludeTags } = this.settings.projects[0]!.worker.engine;
    const filteredAll = testCount === 0 && selections.length > 0;
    // In a part of the suite, a tag may well be absent.
    if (noteIfEmpty === undefined || filteredAll) this.warnOfUnknownTags([...tags, ...excludeTags], verdicts);

    const isMissed = this.misses.length > 0 && !this.settings.passWithNoTests;
    if (isMissed || (testCount === 0 && noteIfEmpty === undefined)) {
      const causes = (isMissed ? this.misses : this.filters).join(' and ');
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
