import { basename, dirname, join } from 'node:path';
import { isCode, isDeclarationFile, isFile } from '../../system/files';
import { filesMatching } from '../files/find-files';
import { BuildOutput, codeBelow } from '../files/project-files';
import type { Project } from '../options/project';
import { isLeftToOthers } from '../projects/membership';

const NOT_SOURCE =
  /(?:^|\/)(?:tests?|__tests__|__mocks__|__fixtures__)\/|\.(?:test|spec|e2e-spec|config)\.\w+$|(?:^|\/)(?:\.|gulpfile\.)[^/]*$/;

export function isCoverageChosen({ coverage: { include, exclude } }: Pick<Project, 'coverage'>, path: string): boolean {
  return (include.isEmpty || include.matches(path)) && !exclude.matches(path);
}

/** The scripts of an HTML report, in whichever folder an earlier run put one. */
function isReportAsset(path: string): boolean {
  return (
    /^(?:prettify|sorter|block-navigation|bundle)\.js$/.test(basename(path)) &&
    isFile(join(dirname(path), 'sort-arrow-sprite.png'))
  );
}

/** The project's code, loaded or not. An `include` that names a folder of tests or output overrides the defaults. */
export function codeOf(project: Project): string[] {
  const { root, coverage } = project;
  const output = new BuildOutput(project);
  const bases = coverage.include.isEmpty ? [root] : coverage.include.parts.map(({ base }) => base);
  const found = bases.flatMap((base) => {
    if (isFile(base)) return [base];
    const files = [...codeBelow(base, [])].sort().filter((file) => !NOT_SOURCE.test(file) && !output.holds(base, file));
    return files.map((file) => join(base, file));
  });
  return found.filter(
    (path) =>
      isCode(path) &&
      !isDeclarationFile(path) &&
      isCoverageChosen(project, path) &&
      !isLeftToOthers(project, path) &&
      !isReportAsset(path),
  );
}

export function testCodeOf(project: Project): (string | undefined)[] {
  const { include, worker, configFile } = project;
  return [
    ...(include.isEmpty ? [] : filesMatching(project, include)),
    ...worker.setup,
    ...[...worker.extensions, worker.transform, configFile].map((module) => module?.path),
  ];
}
