// Nothing that a user configured is dropped without a word.
import type { Declaration, Project } from '../options/project';
import type { Run } from '../options/run';
import { OPTIONS, type Scope } from '../options/table';

/** These mean something in a project, although the run has them too. */
const ALSO_OF_PROJECT = ['projects', 'passWithNoTests'];
/** These mean something at the top, although no project takes its defaults from there. */
const ALSO_OF_RUN = ['name', 'minCoverage', 'coverageInclude', 'coverageExclude'];

function keysOf(values: object, scope: Scope, except: readonly string[]): string[] {
  return Object.entries(values).flatMap(([key, value]) =>
    value !== undefined && OPTIONS[key]!.scope === scope && !except.includes(key) ? key : [],
  );
}

function runOptionsInProjects(run: Run, selected: readonly Declaration[]): string[] {
  const top: Record<string, unknown> = {
    ...run.configFile?.values,
    coverage: run.coverage.isOn,
    coverageProvider: run.coverage.provider,
  };
  const owners = new Map<string, Set<string>>();
  for (const { name, kind, layers, holders } of selected) {
    const own = kind === 'object' ? [{ name: name!, values: layers[0]!.values }] : [];
    for (const { name: owner, values } of [
      ...holders.map(({ name, configFile }) => ({ name, values: configFile.values })),
      ...own,
    ]) {
      // The same path means another place in another configuration.
      const isAsAtTop = (key: string): boolean =>
        (key === 'coverageProvider' || typeof top[key] !== 'string') && top[key] === Reflect.get(values, key);
      for (const key of keysOf(values, 'run', ALSO_OF_PROJECT).filter((key) => !isAsAtTop(key)))
        owners.set(key, (owners.get(key) ?? new Set<string>()).add(owner));
    }
  }
  const listed = [...owners].map(([key, names]) => `'${key}' in ${[...names].join(', ')}`).join('; ');
  return owners.size === 0 ? [] : [`A run has one value of these options, so the top's holds, and not ${listed}.`];
}

function projectOptionsAtTop({ configFile }: Run, all: readonly Declaration[]): string[] {
  if (!configFile || all.some((declared) => declared.configFile === configFile)) return [];
  const keys = keysOf(configFile.values, 'project', ALSO_OF_RUN).map((key) => `'${key}'`);
  const remedy = "Move them to the projects' own configurations, or list the projects as objects.";
  return keys.length === 0
    ? []
    : [`No project takes these options from the top's configuration: ${keys.join(', ')}. ${remedy}`];
}

function gatesTurnedOff({ invocation: { flags } }: Run): string[] {
  const hasGate = (flags.minCoverage ?? flags.minDiffCoverage) !== undefined;
  return hasGate && flags.coverage === false ? ['--no-coverage is given, so no coverage gate is checked.'] : [];
}

export function describeUnusedOptions(
  run: Run,
  all: readonly Declaration[],
  selected: readonly Declaration[],
): string[] {
  return [...gatesTurnedOff(run), ...runOptionsInProjects(run, selected), ...projectOptionsAtTop(run, all)];
}

/** For a workspace in which every test file is some package's. */
export function describeIdleTop({ configFile }: Run, allProjects: readonly Project[]): string[] {
  const packages = allProjects.flatMap((project) => (project.kind === 'rest' ? [] : (project.configFile ?? [])));
  if (!configFile || packages.some(({ sources }) => sources.includes(configFile.path))) return [];
  const keys = keysOf(configFile.values, 'project', [...ALSO_OF_RUN, 'include', 'exclude']).filter(
    (key) => !packages.every(({ values }) => key in values),
  );
  return keys.length === 0
    ? []
    : [
        `No test runs under these options of the top's configuration: ${keys.map((key) => `'${key}'`).join(', ')}. ` +
          'A package that has a configuration takes none from the top, so move them there, or import them.',
      ];
}
