import type { TestResult, TestStatus, UseCaseResult } from '../../events/events';

/** Ties the required use cases to the tests that name them. */
export class UseCases {
  private readonly required = new Map<string, { title?: string; tests: string[]; statuses: Set<TestStatus> }>();

  constructor(titles: Iterable<readonly [id: string, title: string]>) {
    for (const [id, title] of titles)
      this.required.set(id, {
        title: this.required.get(id)?.title ?? (title || undefined),
        tests: [],
        statuses: new Set(),
      });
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
