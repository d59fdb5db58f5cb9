import type { Flags } from './config';
import { layerOf, Options } from './layers';
import { resolveProject, type Project } from './project';
import { resolveRun, type Run } from './run';

export interface Settings extends Run {
  readonly projects: readonly Project[];
}

export async function resolveSettings(flags: Flags): Promise<Settings> {
  const run = await resolveRun(flags);
  const { root, configFile } = run;
  const layers = [{ values: flags, base: root }, ...(configFile ? [layerOf(configFile)] : [])];
  return { ...run, projects: [resolveProject(root, new Options(root, layers), configFile, run)] };
}
