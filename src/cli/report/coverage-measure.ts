import { basename, dirname, join, resolve } from 'node:path';
import { CoverageCollector } from '../../coverage/collector';
import { isIgnoredFile } from '../../coverage/ignore-comments';
import { addCounts } from '../../coverage/merge';
import { hashOfSource, hasRuntimeCode } from '../../coverage/source-file';
import type { FileCoverage } from '../../events/events';
import { ProjectSettings } from '../../loader/resolve/project-settings';
import { Resolver } from '../../loader/resolve/resolver';
import { isCode, isFile, readSource } from '../../system/files';
import { projectPath } from '../../system/paths';
import { filesMatching, type Selection } from '../files/find-files';
import { BuildOutput, codeBelow } from '../files/project-files';
import type { Project } from '../options/project';
import type { Settings } from '../options/settings';
import { isLeftToOthers } from '../projects/membership';
import type { Measured } from './coverage';
import type { RunReport } from './run-report';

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
function codeOf(project: Project): string[] {
  const { root, coverage } = project;
  const output = new BuildOutput(project);
  const bases = coverage.include.isEmpty ? [root] : coverage.include.parts.map(({ base }) => base);
  const found = bases.flatMap((base) => {
    if (isFile(base)) return [base];
    const files = [...codeBelow(base, [])].sort().filter((file) => !NOT_SOURCE.test(file) && !output.holds(base, file));
    return files.map((file) => join(base, file));
  });
  return found.filter(
    (path) => isCode(path) && isCoverageChosen(project, path) && !isLeftToOthers(project, path) && !isReportAsset(path),
  );
}

function testCodeOf(project: Project): (string | undefined)[] {
  const { include, worker, configFile } = project;
  return [
    ...(include.isEmpty ? [] : filesMatching(project, include)),
    ...worker.setup,
    ...[...worker.extensions, worker.transform, configFile].map((module) => module?.path),
  ];
}

/** Keeps each project's counts apart, since another package's tests must not help one over its gate. */
export class CoverageMeasure {
  private readonly collectors = new Map<Project, CoverageCollector>();
  private readonly resolver = new Resolver(new ProjectSettings());

  constructor(private readonly settings: Settings) {}

  collectorOf(project: Project): CoverageCollector {
    if (!this.collectors.has(project)) this.collectors.set(project, new CoverageCollector(project.worker.cacheFolder));
    return this.collectors.get(project)!;
  }

  /** Of the sources of `projects`. */
  measure(projects: readonly Project[], selections: readonly Selection[], report: RunReport): Measured {
    const { settings } = this;
    const notSource = new Set([
      ...selections.map(({ file }) => resolve(settings.root, file)),
      ...settings.allProjects.flatMap(testCodeOf),
    ]);
    const sources = new Map(
      projects.map((project) => [project, codeOf(project).filter((path) => !notSource.has(path))]),
    );
    const isReported = (project: Project, path: string): boolean =>
      project.configFile === settings.configFile || isCoverageChosen(settings, path);
    const reported = projects.flatMap((project) => sources.get(project)!.filter((path) => isReported(project, path)));
    const warn = (file: string): void =>
      report.notify('warning', `Coverage leaves out ${file}: it was changed during the run, or by the transform hook.`);

    const gates = settings.gates.filter((gate) => gate.projects.every((project) => sources.has(project)));
    const byProject = gates.map(
      ({ name, projects: own }) =>
        [
          name,
          this.countsOf(
            own.flatMap((project) => sources.get(project)!),
            own,
          ),
        ] as const,
    );
    const files = this.countsOf(reported, [...this.collectors.keys()], warn);
    return gates.length > 0 ? { files, byProject: Object.fromEntries(byProject) } : { files };
  }

  private countsOf(
    paths: readonly string[],
    countedBy: readonly Project[],
    onOtherText?: (file: string) => void,
  ): FileCoverage[] {
    const findRelative = (specifier: string, importer: string): string | undefined =>
      specifier.startsWith('.') ? this.resolver.resolve(specifier, importer, 'import') : undefined;
    return [...new Set(paths)].flatMap((path) => {
      const file = projectPath(this.settings.root, path);
      const source = readSource(path);
      if (isIgnoredFile(path, source)) return [];
      const counts = countedBy.map((project) => this.collectorOf(project).countsOf(path, source));
      if (counts.includes('other text')) return (onOtherText?.(file), []);
      const loaded = (counts as FileCoverage['functions'][]).filter(({ length }) => length > 0);
      const functions = addCounts(loaded.length > 1 ? structuredClone(loaded) : loaded);
      // The first entry is the file itself. Any other is a function, and spares parsing the file.
      if (functions.length < 2 && !hasRuntimeCode(path, source, findRelative)) return [];
      return { file, sourceHash: hashOfSource(source), functions };
    });
  }
}
