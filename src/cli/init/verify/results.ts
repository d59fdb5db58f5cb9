// The results of either script, in one form, and what differs between them.
import { resolve } from 'node:path';
import type { TestStatus } from '../../../events/events';
import { readSource } from '../../../system/files';
import { projectPath } from '../../../system/paths';
import { readEvents } from '../../event-file';

export interface Result {
  readonly path: string;
  readonly name: string;
  readonly status: TestStatus;
}

interface JestReport {
  testResults: {
    name: string;
    status?: string;
    assertionResults: { ancestorTitles: string[]; title: string; status: string }[];
  }[];
}

const WHOLE_FILE = '(the file itself)';

/** Vitest's JSON has the same form. */
export function resultsInJestReport(path: string): Result[] {
  return (JSON.parse(readSource(path)) as JestReport).testResults.flatMap(
    ({ name: file, status, assertionResults }): Result[] => {
      if (assertionResults.length === 0 && status === 'failed') return [{ path: file, name: WHOLE_FILE, status }];
      return assertionResults.map((test) => ({
        path: file,
        name: [...test.ancestorTitles, test.title].join(' '),
        status: test.status === 'passed' || test.status === 'failed' ? test.status : 'skipped',
      }));
    },
  );
}

export function resultsInEvents(path: string, root: string): Result[] {
  return [...readEvents(path, root)].flatMap((event) => {
    if (event.type !== 'test-finished') return [];
    const { file, id, kind, suites, name } = event.test;
    const isWholeFile = kind === 'problem' && /::@(?!late-error|after-all)[\w-]+$/.test(id);
    return {
      path: resolve(root, file),
      name: isWholeFile ? WHOLE_FILE : [...suites, name].join(' '),
      status: event.status,
    };
  });
}

/** One line for each test that ran in only one of them, or with another result. */
export function differencesBetween(before: readonly Result[], after: readonly Result[], root: string): string[] {
  const tests = new Map<string, { title: string; statuses: [TestStatus[], TestStatus[]] }>();
  for (const [side, results] of [before, after].entries()) {
    for (const { path, name, status } of results) {
      const spaced = name.replace(/\s+/g, ' ').trim();
      // One may run what tsc emitted, and the other its source.
      const key = `${resolve(path).replace(/\.[cm]?[jt]sx?$/, '')}\0${spaced}`;
      if (!tests.has(key))
        tests.set(key, { title: `${projectPath(root, resolve(path))} › ${spaced}`, statuses: [[], []] });
      tests.get(key)!.statuses[side]!.push(status);
    }
  }
  // Runners differ in whether they report a test that a filter leaves out.
  const ran = (statuses: TestStatus[]): string =>
    statuses
      .filter((status) => status !== 'skipped')
      .sort()
      .join(' and ');
  const describe = (statuses: TestStatus[]): string =>
    ran(statuses) || (statuses.length > 0 ? 'was skipped' : 'did not run');
  return [...tests.values()]
    .filter(({ statuses }) => ran(statuses[0]) !== ran(statuses[1]))
    .map(({ title, statuses }) => `${title}: ${describe(statuses[0])} before, ${describe(statuses[1])} now`)
    .sort();
}
