import { withSlashes } from '../system/spelling';

/**
 * Chooses modules by id: a project file's path relative to the root, with forward slashes; a package's name;
 * or a built-in's `node:` name. A list holds ids and globs, and one that starts with `!` takes its matches out.
 */
export type ModuleFilter = readonly string[] | ((id: string) => boolean);

function matcherOf(globs: readonly string[]): (id: string) => boolean {
  const patterns = globs.map((glob) => withSlashes(glob).replace(/^\.\//, ''));
  const matches = (require('picomatch') as typeof import('picomatch'))(patterns, { dot: true });
  return (id) => [id, id.replace(/^node:/, '')].some((name) => patterns.includes(name) || matches(name));
}

export function predicateOf(filter: ModuleFilter): (id: string) => boolean {
  if (typeof filter === 'function') return filter;
  const listed = filter.filter((glob) => !glob.startsWith('!'));
  const excepted = filter.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1));
  const isListed = listed.length === 0 && excepted.length > 0 ? () => true : matcherOf(listed);
  const isExcepted = matcherOf(excepted);
  return (id) => isListed(id) && !isExcepted(id);
}
