import { posix, resolve } from 'node:path';
import { isFile, statOf } from '../../../system/files';
import { withSlashes } from '../../../system/spelling';
import type { Carried } from '../carried';
import { takenBy, withTypeScriptSources } from '../test-files';
import { textsOf, type Told } from '../told';

function globsOf(root: string, told: Told): string[] {
  const given = textsOf(told.extension).flatMap((list) => list.split(','));
  const endings = (given.length > 0 ? given : ['js', 'cjs', 'mjs']).map((ending) => ending.replace(/^\./, ''));
  const names = `${told.recursive ? '**/' : ''}*.${endings.length > 1 ? `{${endings.join(',')}}` : endings[0]}`;
  const specs = textsOf(told.spec).map(withSlashes);
  return (specs.length > 0 ? specs : ['test']).map((spec) => {
    if (statOf(resolve(root, spec))?.isDirectory() || specs.length === 0) return posix.join(spec, names);
    return posix.normalize(endings.map((end) => `${spec}.${end}`).find((file) => isFile(resolve(root, file))) ?? spec);
  });
}

/** A test class that is written later is TypeScript, and must not go unrun beside a suite of JavaScript. */
function withRoomForClasses(carried: Carried, include: string[]): string[] {
  const forClasses = include.flatMap((glob) => {
    const [, folders, endings] = /^(.*\/)\*\.([^/]+)$/.exec(glob) ?? [];
    return folders === undefined || /\bts\b/.test(endings!) ? [] : `${folders}*.test.ts`;
  });
  // What Mocha did not run is not to start running.
  return [...new Set([...include, ...forClasses.filter((glob) => takenBy(carried, [glob]).length === 0)])];
}

export function includeOf(carried: Carried, told: Told): string[] {
  return withRoomForClasses(carried, withTypeScriptSources(carried, globsOf(carried.root, told), textsOf(told.ignore)));
}
