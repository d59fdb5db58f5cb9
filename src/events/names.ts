import type { TestInfo } from './events';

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
