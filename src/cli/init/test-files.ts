// Another runner may take files that ours passes over.
import { join, resolve } from 'node:path';
import { ProjectSettings } from '../../loader/resolve/project-settings';
import { isCode, isDeclarationFile, isFile } from '../../system/files';
import { filesMatching } from '../files/find-files';
import { Globs } from '../files/globs';
import { isExpression } from '../files/path-expressions';
import type { Carried } from './carried';
import { textsOf } from './told';

const MAX_LISTED = 5;

export function listSome(names: readonly string[]): string {
  const more = names.length > MAX_LISTED ? ` and ${names.length - MAX_LISTED} more` : '';
  return names.slice(0, MAX_LISTED).join(', ') + more;
}

/** All code below a folder, hidden or built, outside `node_modules`. */
export function allCodeIn(folder: string): string[] {
  const { sync } = require('fast-glob') as typeof import('fast-glob');
  const ignore = ['**/{node_modules,.git,.annot-test}/**'];
  const files = sync('**', { cwd: folder, dot: true, ignore, followSymbolicLinks: false, suppressErrors: true });
  return files
    .filter((file) => isCode(file) && !isDeclarationFile(file))
    .sort()
    .map((file) => join(folder, file));
}

export function matching(carried: Carried, patterns: readonly string[], paths: readonly string[]): string[] {
  const globs = new Globs(carried.root, patterns);
  return paths.filter((path) => globs.matches(path));
}

/** The files that these patterns make ours run. */
export function takenBy(
  { context, root }: Carried,
  include: readonly string[],
  exclude: readonly string[] = [],
): string[] {
  const excluded = new Globs(root, exclude);
  return [...new Set(filesMatching({ ...context.project, root }, new Globs(root, include)))].filter(
    (path) => !excluded.matches(path),
  );
}

const sourceOf = (path: string): string | undefined =>
  ['ts', 'tsx'].map((end) => path.replace(/jsx?$/, end)).find((one) => one !== path && isFile(one));

function emitsBeside(path: string): boolean {
  const options = new ProjectSettings().of(path).tsconfig?.options;
  return options !== undefined && !options.outDir && !options.noEmit;
}

/** JavaScript that tsc emits beside its source is passed over here, so the source must run in its place. */
export function withTypeScriptSources(
  carried: Carried,
  include: readonly string[],
  exclude: readonly string[],
): string[] {
  return include.flatMap((pattern) => {
    const ending = isExpression(pattern)
      ? /js(?=(?:x\?)?\)?\$\)?$)/
      : /(?<=\*[^/]*[.{,][cm]?)js(?=x?(?:[,}][\w,}]*)?$)/g;
    const forSources = pattern.replace(ending, 'ts');
    if (forSources === pattern || pattern.startsWith('!')) return pattern;
    const isCompiled = (path: string): boolean =>
      isFile(path.replace(/ts(x?)$/, 'js')) || (carried.context.isCompiled && emitsBeside(path));
    const taken = new Set(takenBy(carried, include, exclude));
    const isNeeded = takenBy(carried, [forSources], exclude).some((path) => !taken.has(path) && isCompiled(path));
    return isNeeded ? [pattern, forSources] : pattern;
  });
}

/** `theirs` are the files that the other runner takes today, and `include` stands in where the option is not set. */
export function listPassedOver(
  carried: Carried,
  theirs: readonly string[],
  include = textsOf(carried.options.include),
): void {
  const ours = new Set(takenBy(carried, include, textsOf(carried.options.exclude)));
  const missed = theirs.filter((path) => !ours.has(resolve(path)) && !ours.has(sourceOf(path) ?? ''));
  if (missed.length > 0)
    carried.leave(
      listSome(missed.map((path) => carried.pathTo(path))),
      'hidden folders and build output are passed over, unless `include` names the folder',
    );
}
