import { resolve } from 'node:path';
import type { Carried } from './carried';

/** What Node was told for the runner holds for each project. It comes first, as Node loads it before the runner. */
export function carryLaunch(carried: Carried): void {
  const { launch, project } = carried.context;
  const pathTo = (file: string): string => carried.pathTo(resolve(project.root, file));
  carried.leave("Node's --require", carried.addModules('setup', launch.preloads, project.root));
  carried.leave(`--env-file ${launch.envFiles.join(', ')}`, carried.add('envFile', launch.envFiles.map(pathTo)));
  carried.set('tsconfig', launch.tsconfig && pathTo(launch.tsconfig));
}
