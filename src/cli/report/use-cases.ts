import { readFileSync } from 'node:fs';
import { projectPath } from '../../engine/paths';
import type { TestResult, TestStatus, UseCaseResult } from '../../events/events';
import { decodeCsv } from '../../extensions/csv/decode';
import { messageOf, UsageError } from '../exit-codes';

/** An id in quotes or up to the first separator, then the title. A list's bullet may stand in front. */
const LINE = /^(?:[-*•]\s+)?(?:"([^"]+)"|([^\s,;|]+?)[:.]?(?=[\s,;|]|$))[\s,;|]*(?:[-–—:]\s+)?(.*?)[\s,;|]*$/s;
const HEADER = /^"?(?:id|use[ _-]?cases?(?:[ _-]?id)?)"?(?:[\s,;|]+"?(?:title|description|name)"?)?[\s,;|]*$/i;
const COMMENT = /^(?:#(?![\w-]*\d)|\/\/|sep=.$|[\s,;|"]*$)/;

function unquoted(text: string): string {
  return /^".*"$/s.test(text) ? text.slice(1, -1).replaceAll('""', '"') : text;
}

function readLines(path: string, shown: string): string[] {
  try {
    return decodeCsv(readFileSync(path), undefined, shown).split('\n');
  } catch (error) {
    throw new UsageError(
      `Cannot read the use cases: ${messageOf(error).replace(/ Save it as CSV.*/, '')} Save it as text in UTF-8.`,
    );
  }
}

/** Ties the required use cases to the tests that name them. */
export class UseCases {
  private readonly required = new Map<string, { title?: string; tests: string[]; statuses: Set<TestStatus> }>();

  constructor(path: string, root: string) {
    const shown = projectPath(root, path);
    const lines = readLines(path, shown)
      .map((line) => line.trim())
      .filter((line) => !COMMENT.test(line));
    if (HEADER.test(lines[0] ?? '')) lines.shift();
    for (const line of lines) {
      const [, quoted, bare, title = ''] = LINE.exec(line.replace(/^[,;|\s]+/, '')) ?? [];
      const id = (quoted ?? bare ?? line).trim().normalize();
      const earlier = this.required.get(id)?.title;
      this.required.set(id, {
        title: earlier ?? (unquoted(title).trim() || undefined),
        tests: [],
        statuses: new Set(),
      });
    }
    if (this.required.size === 0)
      throw new UsageError(`${shown} lists no use case. Write one id on each line, with an optional title.`);
  }

  note({ test, status }: TestResult): void {
    for (const { id, description } of test.useCases) {
      const useCase = this.required.get(id.normalize()) ?? this.required.get(`#${id}`);
      if (!useCase) continue;
      useCase.title ??= description;
      if (useCase.tests.at(-1) !== test.id) useCase.tests.push(test.id);
      useCase.statuses.add(status);
    }
  }

  /** One failing test spoils a use case. Otherwise one passing test verifies it. */
  results(): UseCaseResult[] {
    return Array.from(this.required, ([id, { title, tests, statuses }]) => {
      const untried = statuses.has('skipped') ? 'skipped' : 'missing';
      return {
        id,
        title,
        status: statuses.has('failed') ? 'failing' : statuses.has('passed') ? 'verified' : untried,
        tests,
      };
    });
  }
}
