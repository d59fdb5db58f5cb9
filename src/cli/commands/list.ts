import { headlineOf } from '../../../reporters/shared/error-text';
import { toLogJson, toLogText } from '../../../reporters/shared/log-text';
import { formatCount, formatPlace, singleLine } from '../../../reporters/shared/text';
import type { OutlineItem, TestResult } from '../../events/events';
import { fullNameOf, labelOf, nameWithProject } from '../../events/names';
import type { Pool } from '../../pool/pool';
import { projectPath } from '../../system/paths';
import type { PlannedTest, WorkerConfig } from '../../worker/channel/messages';
import { EXIT_FAILED, EXIT_INTERRUPTED, EXIT_PASSED } from '../exit-codes';
import { keyOf, type Selection } from '../files/find-files';
import type { Project } from '../options/project';
import type { Settings } from '../options/settings';
import { runInPool } from '../projects/in-pool';
import { printNotice } from '../report/print-notice';
import { printTrace } from './run-tests';
import { LastResults } from '../select/last-results';
import { planRun } from '../select/plan';
import { SelectionCheck } from '../select/selection-check';

const LIST_FORMAT_VERSION = 1;

interface ListedFile {
  readonly file: string;
  readonly project?: string;
  /** These two only with `--editor`. */
  outline?: OutlineItem[];
  uses?: string[];
}

const listedOf = ({ file, project }: Selection): ListedFile => ({ file, project: project.name });

function asJson(
  { root, allProjects, invocation }: Settings,
  files: readonly ListedFile[],
  tests: readonly PlannedTest[],
  problems: readonly TestResult[],
): string {
  const listed = tests.map(({ placeholder, ...test }) => ({
    ...test,
    fullName: fullNameOf(test),
    dynamic: placeholder ?? false,
  }));
  const faults = problems.map(({ test, errors }) => ({ test, errors }));
  const configFiles = [...new Set(allProjects.flatMap(({ settingFiles }) => settingFiles))].map((path) =>
    projectPath(root, path),
  );
  const projects =
    invocation.editor && allProjects[0]!.kind !== 'alone'
      ? allProjects.map(({ name, folder, configPaths }) => ({
          name,
          folder,
          configs: configPaths.map((path) => projectPath(root, path)),
        }))
      : undefined;
  return `${toLogJson({ version: LIST_FORMAT_VERSION, tests: listed, problems: faults, files, configFiles, projects })}\n`;
}

function asText(tests: readonly PlannedTest[]): string {
  const lines = tests.map((test) => {
    const tags = test.tags.length > 0 ? `  [${test.tags.join(', ')}]` : '';
    return `${formatPlace(test.location)}  ${singleLine(nameWithProject(test) + (test.placeholder ? ' > …' : '') + tags)}`;
  });
  return toLogText([...lines, formatCount(tests.length, 'test')]);
}

/** Prints the names of the test files, and loads none. */
export function listFiles(settings: Settings): number {
  const files = planRun(settings, new LastResults(settings.stateFolder)).selections.map(listedOf);
  const lines = [...files.map((listed) => singleLine(labelOf(listed))), formatCount(files.length, 'file')];
  settings.stdout.write(settings.invocation.json ? asJson(settings, files, [], []) : toLogText(lines));
  return EXIT_PASSED;
}

/** Loads the files and prints their tests. No test and no hook runs. */
export async function listTests(settings: Settings, pool: Pool, signal: AbortSignal): Promise<number> {
  const { stdout, stderr } = settings;
  const plan = planRun(settings, new LastResults(settings.stateFolder));
  const check = new SelectionCheck(
    settings,
    plan,
    settings.projects.map(({ worker }) => worker.engine),
  );
  const byFile = new Map(plan.selections.map((selection): [string, PlannedTest[]] => [keyOf(selection), []]));
  const files = new Map(plan.selections.map((selection) => [keyOf(selection), listedOf(selection)]));
  const problems: TestResult[] = [];
  signal.addEventListener('abort', () => pool.abort());
  for (const warning of settings.warnings) printNotice(stderr, 'warning', warning);
  const forListing = ({ worker }: Project): WorkerConfig => ({
    ...worker,
    trackDependencies: settings.invocation.editor ?? false,
    engine: { ...worker.engine, listOnly: true, bail: false },
  });
  await runInPool(pool, settings.root, plan.selections, forListing, {
    onEvent(event) {
      if (event.type === 'test-finished' && event.status === 'failed') problems.push(event);
      if (event.type === 'file-outlined') files.get(keyOf(event))!.outline = event.outline;
      if (event.type === 'notice') printNotice(stderr, event.level, event.message);
      check.note(event);
    },
    onFileDone(done) {
      files.get(keyOf(done.selection))!.uses = done.dependencies?.map((path) => projectPath(settings.root, path));
      byFile.set(keyOf(done.selection), done.plannedTests());
      check.noteFile(done);
    },
    onWorkerData: (data) => data.type === 'trace' && printTrace(settings, data),
  });
  if (signal.aborted) return EXIT_INTERRUPTED;

  const tests = [...byFile.values()].flat();
  stdout.write(settings.invocation.json ? asJson(settings, [...files.values()], tests, problems) : asText(tests));
  for (const { test, errors } of problems) {
    for (const error of errors)
      printNotice(stderr, 'error', `${formatPlace(error.location ?? test.location)}  ${headlineOf(error)}`);
  }
  let exitCode = problems.length > 0 ? EXIT_FAILED : EXIT_PASSED;
  check.conclude(tests.length + problems.length, {
    notify: (level, message) => printNotice(stderr, level, message),
    fail(code, message) {
      exitCode = code;
      printNotice(stderr, 'error', message);
    },
  });
  return exitCode;
}
