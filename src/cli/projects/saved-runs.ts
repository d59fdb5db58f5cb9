// A run that was made in a package names its files from there.
import { basename, dirname, resolve } from 'node:path';
import type { RunStarted } from '../../events/events';
import { Relocation } from '../../events/relocation';
import { isFile, statOf } from '../../system/files';
import { isWithin, projectPath } from '../../system/paths';
import type { Settings } from '../options/settings';
import { packageNameOf, topAbove, workspacePackagesOf } from './workspace';

const wordsOf = (text: string): string => ` ${text.split(/[^\p{L}\p{N}]+/u).join(' ')} `;

/** The folders in which the run can have been made. */
function placesOf({ folder, files }: RunStarted, eventFile: string, root: string): string[] {
  const holdsFiles = (place: string): boolean =>
    files.length > 0 && files.every((file) => isFile(resolve(place, file)));
  const recorded = folder === undefined ? undefined : resolve(topAbove(root) ?? root, folder);
  // A job that only merges may have no checkout.
  if (recorded && isWithin(recorded, root) && (statOf(recorded)?.isDirectory() || !holdsFiles(root))) return [recorded];

  // An earlier release did not record it.
  for (let place = dirname(eventFile); place !== root && isWithin(place, root); place = dirname(place))
    if (isFile(resolve(place, 'package.json')) && holdsFiles(place)) return [place];
  const packages = holdsFiles(root) ? [] : workspacePackagesOf(root).filter(holdsFiles);
  const named = packages.filter((place) => wordsOf(projectPath(root, eventFile)).includes(wordsOf(basename(place))));
  return named.length === 1 ? named : packages;
}

/** How to name the files of a saved run from the folder of the merge. */
export function relocationOf(
  started: RunStarted,
  eventFile: string,
  { root, allProjects }: Settings,
): { folder: string; moved: Relocation; warnings: string[] } {
  const places = placesOf(started, eventFile, root);
  const place = places.length === 1 ? places[0]! : root;
  const folder = projectPath(root, place);
  const project = allProjects.find((one) => one.root === place && one.kind === 'folder');
  const name = folder === '' ? undefined : (project?.name ?? packageNameOf(place));
  const warnings: string[] = [];
  if (places.length > 1) {
    const packages = places.map((one) => projectPath(root, one)).join(' or ');
    warnings.push(
      `${projectPath(root, eventFile)} may be of ${packages}, so its paths stay as they are. Put it in its package's folder.`,
    );
  }
  // A shard leaves these to the merge, which has only the top's.
  for (const key of ['useCases', 'minDiffCoverage'] as const)
    if (name !== undefined && (started.shard?.count ?? 1) > 1 && project?.configFile?.values[key] !== undefined)
      warnings.push(`'${key}' of ${name} is not checked here. Merge its shards in ${folder} first.`);
  return { folder, moved: new Relocation(folder, name), warnings };
}
