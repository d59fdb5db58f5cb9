// Which projects a file belongs to.
import { dirname } from 'node:path';
import { isWithin } from '../../system/paths';
import { DEFAULT_TEST_NAME } from '../files/project-files';
import type { Project } from '../options/project';

export function isLeftToOthers({ leftToOthers }: Project, path: string): boolean {
  return leftToOthers.some((folder) => isWithin(path, folder));
}

export function liesIn(project: Project, path: string): boolean {
  return isWithin(path, project.root) && !isLeftToOthers(project, path);
}

function takes(project: Project, path: string): boolean {
  const { include, exclude, reachesOut } = project;
  if (!liesIn(project, path) && (!reachesOut || include.isEmpty || isLeftToOthers(project, path))) return false;
  return (include.isEmpty ? DEFAULT_TEST_NAME.test(path) : include.matches(path)) && !exclude.matches(path);
}

/** Of the selected projects, those under which a file runs if it is named. It runs even if no pattern takes it. */
export function ownersOf(path: string, all: readonly Project[], selected: readonly Project[]): Project[] {
  if (all[0]!.kind === 'alone') return [...selected];
  const takers = all.filter((project) => takes(project, path));
  if (takers.length > 0) return takers.filter((project) => selected.includes(project));
  const around = all.filter((project) => liesIn(project, path));
  const depth = Math.max(...around.map(({ root }) => root.length));
  const nearest = around.filter((project) => project.root.length === depth && selected.includes(project));
  const byContent = nearest.filter(({ include, exclude }) => include.isEmpty && !exclude.matches(path));
  return byContent.length > 0 ? byContent : nearest.slice(0, 1);
}

/** Whether a file that acts on a whole folder, as a package.json does, can act on a project that loads `files`. */
export function reaches(path: string, project: Project, files: Iterable<string>): boolean {
  const folder = dirname(path.replace(/[\\/]__mocks__[\\/].*/, '/__mocks__'));
  if (project.kind === 'alone' || isWithin(project.root, folder) || liesIn(project, path)) return true;
  for (const file of files) if (isWithin(file, folder)) return true;
  return false;
}
