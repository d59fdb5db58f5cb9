// A run that was made in a package names its files from there.
import { dirname, resolve } from 'node:path';
import type { RunStarted } from '../../events/events';
import { Relocation } from '../../events/relocation';
import { isFile, statOf } from '../../system/files';
import { isWithin, projectPath } from '../../system/paths';
import type { Settings } from '../options/settings';
import { packageNameOf, topAbove, workspacePackagesOf } from './workspace';

function placeOf({ folder, files }: RunStarted, eventFile: string, root: string): string {
  const recorded = folder === undefined ? undefined : resolve(topAbove(root) ?? root, folder);
  if (recorded && statOf(recorded)?.isDirectory() && isWithin(recorded, root)) return recorded;

  // An earlier release did not record it.
  const holdsFiles = (place: string): boolean =>
    files.length > 0 && files.every((file) => isFile(resolve(place, file)));
  for (let place = dirname(eventFile); place !== root && isWithin(place, root); place = dirname(place))
    if (isFile(resolve(place, 'package.json')) && holdsFiles(place)) return place;
  const packages = holdsFiles(root) ? [] : workspacePackagesOf(root).filter(holdsFiles);
  return packages.length === 1 ? packages[0]! : root;
}

/** How to name the files of a saved run from the folder of the merge. */
export function relocationOf(
  started: RunStarted,
  eventFile: string,
  { root, allProjects }: Settings,
): { folder: string; moved: Relocation } {
  const place = placeOf(started, eventFile, root);
  const folder = projectPath(root, place);
  const project = allProjects.find((one) => one.root === place && one.kind === 'folder');
  return { folder, moved: new Relocation(folder, folder === '' ? undefined : (project?.name ?? packageNameOf(place))) };
}
