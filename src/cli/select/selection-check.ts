import { parseTagExpression } from '../../engine/tag-expression';
import type { RunEvent } from '../../events/events';
import { EXIT_MISUSED } from '../exit-codes';
import { didYouMean } from '../nearest';
import type { Settings } from '../options/settings';
import { isWholeFile } from './find-files';
import type { Plan } from './plan';

interface Verdicts {
  notify(level: 'info' | 'warning', message: string): void;
  fail(exitCode: number, message: string): void;
}

/** Finds the filters and arguments that selected nothing, which would otherwise pass for a green run. */
export class SelectionCheck {
  private readonly tags = new Set<string>();
  private readonly filesWithTests = new Set<string>();

  constructor(
    private readonly settings: Settings,
    private readonly plan: Plan,
  ) {}

  note(event: RunEvent): void {
    if (event.type === 'test-finished') this.noteTestIn(event.test.file);
  }

  noteTestIn(file: string): void {
    this.filesWithTests.add(file);
  }

  noteTags(tags: Iterable<string>): void {
    for (const tag of tags) this.tags.add(tag);
  }

  conclude(testCount: number, verdicts: Verdicts): void {
    const { noteIfEmpty, selections } = this.plan;
    const { tags, excludeTags, grep } = this.settings.worker.engine;
    const filteredAll = testCount === 0 && selections.length > 0;
    // In a part of the suite, a tag may well be absent.
    if (noteIfEmpty === undefined || filteredAll) this.warnOfUnknownTags([...tags, ...excludeTags], verdicts);
    if (noteIfEmpty !== undefined) {
      const note = filteredAll ? 'Nothing to run: no test in these files matches the filters.' : noteIfEmpty;
      return testCount === 0 ? verdicts.notify('info', note) : undefined;
    }

    const filters = [
      ...tags.map((tag) => `--tag '${tag}'`),
      ...excludeTags.map((tag) => `--exclude-tag '${tag}'`),
      ...(grep === undefined ? [] : [`--grep '${grep}'`]),
    ];
    const misses = selections
      .filter((selection) => !isWholeFile(selection) && !this.filesWithTests.has(selection.file))
      .flatMap(({ file, lines = [], ids = [] }) => [...lines.map((line) => `${file}:${line}`), ...ids]);
    if (testCount > 0 && (misses.length === 0 || filters.length > 0)) return;
    const causes = [...misses, ...filters].join(' and ');
    verdicts.fail(
      EXIT_MISUSED,
      `No test was selected${causes && ` by ${causes}`}. See the tests with annot-test list, or allow this with --pass-with-no-tests.`,
    );
  }

  private warnOfUnknownTags(expressions: readonly string[], verdicts: Verdicts): void {
    for (const name of new Set(expressions.flatMap((expression) => parseTagExpression(expression).names))) {
      if (!this.tags.has(name))
        verdicts.notify('warning', `No test in these files has the tag '${name}'.${didYouMean(name, this.tags)}`);
    }
  }
}
