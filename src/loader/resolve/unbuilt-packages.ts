// The manifest of a workspace package, or of the project itself, often points into an output folder that is not
// built yet. As tsc does, these functions follow it back to the source.
import { dirname, join, resolve, sep } from 'node:path';
import { disk } from '../../system/real-fs';
import { isInPackage } from '../../system/files';
import { NODE_CONDITIONS } from './conditions';
import { placesOf, splitSpecifier } from './installed';
import type { Manifest, Manifests } from './manifests';
import { matchExport, matchImport } from './package-maps';
import type { ProjectSettings } from './project-settings';

function findPackageFolder(name: string, importer: string, manifests: Manifests): string | undefined {
  const own = manifests.scopeOf(dirname(importer));
  if (own && (name.startsWith('#') || own.manifest.name === name)) return own.folder;
  const linked = [...placesOf(name, importer)].find((folder) => manifests.at(folder));
  return linked && disk.realpathSync(linked);
}

function targetOf(manifest: Manifest, specifier: string, conditions: readonly string[]): unknown {
  const { subpath } = splitSpecifier(specifier);
  if (specifier.startsWith('#')) return matchImport(manifest.imports, specifier, conditions);
  if (manifest.exports) return matchExport(manifest.exports, subpath, conditions);
  return subpath === '.' ? manifest.main : subpath;
}

/** The places where the source may be, still with the extension of its output. */
export function unbuiltSources(
  specifier: string,
  importer: string,
  conditions: readonly string[],
  settings: ProjectSettings,
): string[] {
  const folder = findPackageFolder(splitSpecifier(specifier).name, importer, settings.manifests);
  if (!folder || isInPackage(folder)) return [];
  const target = targetOf(settings.manifests.at(folder)!, specifier, [...NODE_CONDITIONS, ...conditions]);
  const { tsconfig } = settings.of(join(folder, 'src', 'index.ts'));
  if (typeof target !== 'string' || !tsconfig) return [];

  const { outDir = 'dist', rootDir } = tsconfig.options;
  const base = dirname(tsconfig.path);
  const [built, output] = [resolve(folder, target), resolve(base, outDir) + sep];
  if (!built.startsWith(output)) return [];
  return (rootDir ? [rootDir] : ['src', '.']).map((source) => resolve(base, source, built.slice(output.length)));
}
