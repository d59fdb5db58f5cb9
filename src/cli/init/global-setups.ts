import { resolve } from 'node:path';
import { Carried } from './carried';
import { textsOf, type Told } from './told';

/**
 * Jest and Vitest run a global set-up once, however many projects name it. Here projects share their global set-up only
 * if all of it is the same, so those that share a part get each other's.
 */
export function joinGlobalSetups(carried: Carried): void {
  const projects = (carried.options.projects ?? []) as Told[];
  const rootOf = (project: Told): string => resolve(carried.root, String(project.root ?? '.'));
  const modulesOf = (project: Told, key: string): string[] =>
    textsOf(project[key]).map((name) => (name.startsWith('.') ? resolve(rootOf(project), name) : name));
  const keys = ['globalSetup', 'globalTeardown'] as const;
  const allOf = (project: Told): string[] => keys.flatMap((key) => modulesOf(project, key));
  const sharing = projects.filter((one) =>
    projects.some((other) => other !== one && allOf(other).some((path) => allOf(one).includes(path))),
  );
  for (const key of keys) {
    const paths = sharing.flatMap((project) => modulesOf(project, key));
    for (const project of sharing) {
      const part = new Carried(carried.context, rootOf(project));
      part.addModules(key, paths, part.root);
      Object.assign(project, part.options);
    }
  }
  if (new Set(sharing.map(({ env, envFile }) => JSON.stringify([env, envFile]))).size > 1)
    carried.leave(
      'one global set-up for all projects',
      'it runs once for each set of variables that the projects have',
    );
}
