import { dirname } from 'node:path';
import { NAME_JOINT } from '../../events/names';
import { isWithin, projectPath } from '../../system/paths';
import { UsageError } from '../exit-codes';
import { didYouMean } from '../nearest';
import { Declarations } from '../projects/declarations';
import { describeUnusedOptions } from '../projects/unused-options';
import type { Flags } from './config';
import { readGates, type Gate } from './gates';
import { listOf } from './layers';
import { resolveProject, type Declaration, type Project } from './project';
import { resolveRun, type Run } from './run';

/** The least coverage that the tests of some projects must give those projects' sources. */
export interface ProjectGate {
  readonly name: string;
  /** That of the configuration which sets it, from the run's root. Absent for one of a project's own object. */
  readonly folder?: string;
  readonly gates: readonly Gate[];
  readonly projects: readonly Project[];
}

export interface Settings extends Run {
  /** Those that `--project` selects. A run without `projects` has one. */
  readonly projects: readonly Project[];
  readonly allProjects: readonly Project[];
  readonly gates: readonly ProjectGate[];
  /** About options that have no effect. */
  readonly warnings: readonly string[];
}

/** Two folders may have one name, and are then named by their paths. */
function withDistinctNames(declarations: readonly Declaration[], root: string): Declaration[] {
  const isTaken = (one: Declaration, among: readonly Declaration[]): boolean =>
    among.some((other) => other !== one && other.name === one.name);
  const renamed = declarations.map((one) =>
    one.kind !== 'object' && isTaken(one, declarations) ? { ...one, name: projectPath(root, one.root) || '.' } : one,
  );
  const twin = renamed.find((one) => isTaken(one, renamed));
  if (twin) throw new UsageError(`Two projects are named ${twin.name}. Give each its own 'name'.`);
  return renamed;
}

function select(all: readonly Declaration[], patterns: readonly string[]): readonly Declaration[] {
  const names = all.flatMap(({ name }) => name ?? []);
  const matching = (pattern: string): Declaration[] => {
    const expression = new RegExp(`^${pattern.replace(/[^\w*]/g, '\\$&').replace(/\*+/g, '.*')}(?:$|${NAME_JOINT})`);
    const found = all.filter(({ name }) => name !== undefined && expression.test(name));
    if (found.length > 0) return found;
    const remedy =
      names.length > 0
        ? `${didYouMean(pattern, names)} The projects are ${names.join(', ')}.`
        : " This run has none: list them in the option 'projects', or run at the top of a workspace whose packages have configurations.";
    throw new UsageError(`There is no project '${pattern}'.${remedy}`);
  };
  const chosen = new Set(patterns.flatMap(matching));
  return patterns.length === 0 ? all : all.filter((one) => chosen.has(one));
}

/** A project's own gates, and those of the configurations around it, except the top's. */
function gatesOf({ name, kind, layers, holders }: Declaration): { name: string; values: Flags; path?: string }[] {
  const own = kind === 'object' ? [{ name: name!, values: layers[0]!.values }] : [];
  const all = [
    ...holders.map((holder) => ({
      name: holder.name,
      values: { ...holder.configFile.values },
      path: holder.configFile.path,
    })),
    ...own,
  ];
  return all.filter(({ values }) => values.minCoverage !== undefined);
}

/** A package whose every run is held to its gate is held to it from the top too, unless the top says otherwise. */
function withDemandedCoverage(run: Run, selected: readonly Declaration[]): Run {
  const isDecided = (run.invocation.flags.coverage ?? run.configFile?.values.coverage) !== undefined;
  const isDemanded = !isDecided && selected.flatMap(gatesOf).some(({ values }) => values.coverage);
  return isDemanded ? { ...run, coverage: { ...run.coverage, isOn: true } } : run;
}

/** Their gates are set on that provider's figures. */
function withAgreedProvider(run: Run, selected: readonly Declaration[]): Run {
  const isDecided = (run.invocation.flags.coverageProvider ?? run.configFile?.values.coverageProvider) !== undefined;
  const providers = selected
    .filter(({ kind }) => kind !== 'rest')
    .map(({ layers }) => layers.find(({ values }) => values.coverageProvider)?.values.coverageProvider);
  const isV8 = !isDecided && providers.length > 0 && providers.every((provider) => provider === 'v8');
  return isV8 ? { ...run, coverage: { ...run.coverage, provider: 'v8' } } : run;
}

/** So that a package that is selected alone ends as it does in its own folder. */
function withAgreedEmptiness(run: Run, selected: readonly Declaration[]): Run {
  const isDecided = (run.invocation.flags.passWithNoTests ?? run.configFile?.values.passWithNoTests) !== undefined;
  const isAllowed = !isDecided && selected.every(({ layers }) => layers.some(({ values }) => values.passWithNoTests));
  return isAllowed ? { ...run, passWithNoTests: true } : run;
}

function leftToOthersBy(one: Declaration, all: readonly Declaration[]): string[] {
  if (one.kind === 'object' && one.layers[0]!.values.include !== undefined) return [];
  const isOfOwnFolder = (other: Declaration): boolean =>
    other.kind === 'folder' || other.holders.length > one.holders.length;
  return all
    .filter((other) => isOfOwnFolder(other) && other.root !== one.root && isWithin(other.root, one.root))
    .map(({ root }) => root);
}

function mayShareFiles(one: Project, other: Project): boolean {
  const reachOf = ({ root, include, reachesOut }: Project): string[] => [
    root,
    ...(reachesOut ? include.parts.map(({ base }) => base) : []),
  ];
  const holds = (project: Project, folder: string): boolean =>
    reachOf(project).some((own) => isWithin(folder, own)) &&
    !project.leftToOthers.some((left) => isWithin(folder, left));
  return (
    one !== other &&
    (reachOf(other).some((folder) => holds(one, folder)) || reachOf(one).some((folder) => holds(other, folder)))
  );
}

export async function resolveSettings(flags: Flags): Promise<Settings> {
  const top = await resolveRun(flags);
  const declared = withDistinctNames(await new Declarations(top).read(), top.root);
  const selected = select(declared, listOf(flags.project));
  const run = [withDemandedCoverage, withAgreedProvider, withAgreedEmptiness].reduce(
    (earlier, adjust) => adjust(earlier, selected),
    top,
  );
  const apart = declared.map((one) => resolveProject(one, leftToOthersBy(one, declared), run));
  const allProjects = apart.map((one) => ({ ...one, sharesFiles: apart.some((other) => mayShareFiles(one, other)) }));

  const gates = new Map<string, ProjectGate>();
  for (const [index, one] of declared.entries()) {
    for (const { name, values, path } of gatesOf(one)) {
      const projects = [...(gates.get(name)?.projects ?? []), allProjects[index]!];
      gates.set(name, {
        name,
        folder: path && projectPath(run.root, dirname(path)),
        projects,
        // The object that `run()` may give concerns only the whole report.
        gates: readGates([
          { values: typeof flags.minCoverage === 'number' ? flags : {}, base: run.root },
          { values, base: path ? dirname(path) : one.layers[0]!.base },
        ]),
      });
    }
  }
  return {
    ...run,
    projects: allProjects.filter((_, index) => selected.includes(declared[index]!)),
    allProjects,
    gates: [...gates.values()],
    warnings: describeUnusedOptions(run, declared, selected),
  };
}
