import { resolve } from 'node:path';
import type { CoverageCollector } from '../../coverage/collector';
import { ProbeCollector } from '../../coverage/istanbul/collector';
import { measureFile } from '../../coverage/measure-file';
import type { Measured, MeasuredFile } from '../../coverage/measured-file';
import { V8Collector } from '../../coverage/v8/collector';
import { ProjectSettings } from '../../loader/resolve/project-settings';
import { Resolver } from '../../loader/resolve/resolver';
import { isFile } from '../../system/files';
import { projectPath } from '../../system/paths';
import type { Counting, WorkerMessage } from '../../worker/channel/messages';
import type { Selection } from '../files/find-files';
import type { Project } from '../options/project';
import type { Settings } from '../options/settings';
import type { RunReport } from '../report/run-report';
import { codeOf, isCoverageChosen, testCodeOf } from './sources';

type OnLeftOut = (file: string, reason: string) => void;

/** Keeps each project's counts apart, since another package's tests must not help one over its gate. */
export class CoverageMeasure {
  private readonly collectors = new Map<Project, CoverageCollector>();
  private readonly resolver = new Resolver(new ProjectSettings());
  private foundSources?: Map<Project, string[]>;
  private probing?: Counting;

  /** It measures the sources of `projects`. */
  constructor(
    private readonly settings: Settings,
    private readonly projects: readonly Project[],
    private readonly selections: readonly Pick<Selection, 'file'>[],
  ) {}

  /** Tells the project's workers how to count. Ask after the global set-up, which may generate sources. */
  start(project: Project): Counting {
    if (this.settings.coverage.provider === 'v8') {
      const collector = new V8Collector(project.worker);
      this.collectors.set(project, collector);
      return { provider: 'v8', childFolder: collector.childFolder };
    }
    this.collectors.set(project, new ProbeCollector());
    return (this.probing ??= { provider: 'istanbul', files: [...this.sources.values()].flat() });
  }

  add(project: Project, { scripts }: WorkerMessage & { type: 'coverage' }): void {
    // A worker counts in the way that `start` gave.
    for (const counts of scripts) this.collectors.get(project)!.add(counts as never);
  }

  measure(report: RunReport): Measured {
    const { settings, sources, projects } = this;
    const gates = settings.gates.filter((gate) => gate.projects.every((project) => projects.includes(project)));
    for (const gate of settings.gates)
      if (!gates.includes(gate) && gate.projects.some((project) => projects.includes(project)))
        report.notify('warning', `The coverage gate of ${gate.name} is not checked: only some of its projects ran.`);
    const byProject = gates.map(({ name, projects: own }) => {
      const paths = own.flatMap((project) => sources.get(project)!);
      return [name, this.countsOf(paths, own)] as const;
    });
    return {
      provider: settings.coverage.provider,
      files: this.countsOf(this.reportedOf(projects), [...this.collectors.keys()], (file, reason) =>
        report.notify('warning', `Coverage leaves out ${file}: ${reason}.`),
      ),
      byProject: gates.length > 0 ? Object.fromEntries(byProject) : undefined,
    };
  }

  /** The sources among `paths` that `measured` lacks, as do those of a project that ran no test. */
  measureMissing({ provider, files }: Measured, paths: Pick<Set<string>, 'has'>, onLeftOut: OnLeftOut): MeasuredFile[] {
    const known = new Set(files.map(({ file }) => resolve(this.settings.root, file)));
    const missing = this.reportedOf([...this.sources.keys()]).filter((path) => paths.has(path) && !known.has(path));
    return this.countsOf(missing, [...this.collectors.keys()], onLeftOut, provider);
  }

  /** The sources of the projects that this run leaves out. */
  readonly unmeasured = (): string[] =>
    this.settings.allProjects.filter((project) => !this.projects.includes(project)).flatMap(codeOf);

  close(): void {
    for (const collector of this.collectors.values()) collector.close?.();
  }

  private get sources(): Map<Project, string[]> {
    if (this.foundSources) return this.foundSources;
    const { root, allProjects, projects, coverage } = this.settings;
    const notSource = new Set([
      ...this.selections.map(({ file }) => resolve(root, file)),
      ...allProjects.flatMap(testCodeOf),
    ]);
    const entries = (coverage.diff ? projects : this.projects).map(
      (project) => [project, codeOf(project).filter((path) => !notSource.has(path))] as const,
    );
    return (this.foundSources = new Map(entries));
  }

  private reportedOf(projects: readonly Project[]): string[] {
    const { settings, sources } = this;
    return projects.flatMap((project) =>
      sources
        .get(project)!
        .filter((path) => project.configFile === settings.configFile || isCoverageChosen(settings, path)),
    );
  }

  private countsOf(
    paths: readonly string[],
    countedBy: readonly Project[],
    onLeftOut?: OnLeftOut,
    provider = this.settings.coverage.provider,
  ): MeasuredFile[] {
    const counters = {
      provider,
      collectors: countedBy.flatMap((project) => this.collectors.get(project) ?? []),
      resolve: (specifier: string, importer: string) =>
        specifier.startsWith('.') ? this.resolver.resolve(specifier, importer, 'import') : undefined,
    };
    // A test may have removed one.
    return [...new Set(paths)].filter(isFile).flatMap((path) => {
      const file = projectPath(this.settings.root, path);
      const measured = measureFile(path, file, counters);
      if (typeof measured === 'string') onLeftOut?.(file, measured);
      return typeof measured === 'object' ? measured : [];
    });
  }
}
