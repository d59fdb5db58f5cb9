import type { TestInfo } from './events';

/** A configuration's name joins those of the projects in it with this. */
export const NAME_JOINT = ':';

/** The name that the console shows and `--grep` searches: `CartTest > adds > [2] a, b`. */
export function fullNameOf(test: Pick<TestInfo, 'suites' | 'group' | 'name'>): string {
  return [...test.suites, ...(test.group === undefined ? [] : [test.group]), test.name].join(' > ');
}

/** The id of a member of a class, or of a file, whose own id ends in `::`. With no name, how all such ids start. */
export function idWithin(holder: string, name = ''): string {
  return holder.endsWith('::') ? holder + name : `${holder}.${name}`;
}

/** The id of the problem that holds a file's type errors. That file need not be a test file. */
export function typeErrorsId(file: string): string {
  return `${file}::@types`;
}

/** Names one run of a file, which may run under several projects: `[web] test/a.test.ts`. */
export function labelOf({ file, project }: { file: string; project?: string }): string {
  return project === undefined ? file : `[${project}] ${file}`;
}

/** Whether the test's file may also run under another project, so that its name alone does not tell which is meant. */
export function isNamedByProject({ id, file, project }: TestInfo): boolean {
  return project !== undefined && id.startsWith(`${file}::${project}::`);
}

/** The full name, for a place that does not show the test's file and project beside it. */
export function nameWithProject(test: TestInfo): string {
  return test.project === undefined ? fullNameOf(test) : `[${test.project}] ${fullNameOf(test)}`;
}
