// What the projects' configurations ask for, and the whole suite does not give.
import { resolve } from 'node:path';
import { projectPath } from '../../system/paths';
import { describePatterns, filesMatching, projectsInFolders, type Selection } from '../files/find-files';
import type { Project } from '../options/project';
import type { Settings } from '../options/settings';
import { isLeftToOthers, liesIn } from './membership';
import { describeIdleTop } from './unused-options';
import { packageAround } from './workspace';

const MAX_LISTED = 5;

function emptyProjects(settings: Settings, isEmpty: (project: Project) => boolean): string[] {
  return projectsInFolders(settings)
    .filter((project) => isEmpty(project) && !project.mayBeEmpty && !settings.passWithNoTests)
    .map((project) => `The project ${project.name} has no test file. Its files match ${describePatterns(project)}.`);
}

/** A project's `include` does not reach into another's folder, and that other may not take the file either. */
function strandedFiles({ root, allProjects }: Settings, project: Project, suite: readonly Selection[]): string[] {
  if (project.leftToOthers.length === 0 || project.include.isEmpty || project.root !== root) return [];
  const taken = new Set(suite.map(({ file }) => resolve(root, file)));
  const isRefused = (path: string): boolean =>
    allProjects.some(
      (one) => (one === project || liesIn(one, path)) && (one.exclude.matches(path) || one.include.refuses(path)),
    );
  const files = filesMatching(project, project.include)
    .filter(
      (path) =>
        isLeftToOthers(project, path) && !taken.has(path) && !project.include.wide.matches(path) && !isRefused(path),
    )
    .map((path) => projectPath(root, path));
  if (files.length === 0) return [];
  const more = files.length > MAX_LISTED ? ` and ${files.length - MAX_LISTED} more` : '';
  return [
    `No project runs ${files.slice(0, MAX_LISTED).join(', ')}${more}: the \`include\` of ${project.name} stops at ` +
      "another project's folder. Use `include` or `exclude` in that project.",
  ];
}

export function describeOversights(settings: Settings, suite: readonly Selection[]): string[] {
  const { root, projects } = settings;
  if (suite.length === 0 || projects[0]!.kind === 'alone') return [];
  const withFiles = new Set(suite.map(({ project }) => project));
  const isEmpty = (project: Project): boolean => !withFiles.has(project);
  const rest = projects.find(({ kind }) => kind === 'rest');
  return [
    ...emptyProjects(settings, isEmpty),
    ...projects.flatMap((project) => strandedFiles(settings, project, suite)),
    ...(rest && isEmpty(rest) && packageAround(root) === root ? describeIdleTop(settings, settings.allProjects) : []),
  ];
}
