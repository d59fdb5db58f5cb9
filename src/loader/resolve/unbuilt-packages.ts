// The manifest of a workspace package, or of the project itself, often points into an output folder that is not
// built yet. As tsc does, these functions follow it back to the source.
import { dirname, join, resolve, sep } from 'node:path';
import type { PathConditionsMap } from 'resolve-pkg-maps';
import { disk, isFile, packageHolding } from '../files';
import { readManifest, type Tsconfig } from './project-settings';

interface Manifest {
  name?: string;
  main?: string;
  exports?: PathConditionsMap;
  imports?: PathConditionsMap;
}

function* foldersAbove(file: string): Generator<string> {
  for (let folder = dirname(file); folder !== dirname(folder); folder = dirname(folder)) yield folder;
}

function findPackageFolder(name: string, importer: string): string | undefined {
  const hasManifest = (folder: string): boolean => isFile(join(folder, 'package.json'));
  const folders = [...foldersAbove(importer)];
  const own = folders.find(hasManifest);
  if (own && (name.startsWith('#') || readManifest(own)!.name === name)) return own;
  const linked = folders.map((folder) => join(folder, 'node_modules', name)).find(hasManifest);
  return linked && disk.realpathSync(linked);
}

function targetOf(manifest: Manifest, name: string, specifier: string, conditions: string[]): string | undefined {
  const maps = require('resolve-pkg-maps') as typeof import('resolve-pkg-maps');
  const subpath = specifier.slice(name.length + 1);
  try {
    if (specifier.startsWith('#')) return maps.resolveImports(manifest.imports ?? {}, specifier, conditions)[0];
    return manifest.exports ? maps.resolveExports(manifest.exports, subpath, conditions)[0] : subpath || manifest.main;
  } catch {
    return undefined;
  }
}

/** The places where the source may be, still with the extension of its output. */
export function unbuiltSources(
  specifier: string,
  importer: string,
  conditions: string[],
  tsconfigOf: (file: string) => Tsconfig | undefined,
): string[] {
  const name = /^(?:@[^/]*\/)?[^/]*/.exec(specifier)![0];
  const folder = findPackageFolder(name, importer);
  if (!folder || packageHolding(folder)) return [];
  const target = targetOf(readManifest(folder) as Manifest, name, specifier, ['node', ...conditions]);
  const tsconfig = tsconfigOf(join(folder, 'src', 'index.ts'));
  if (!target || !tsconfig) return [];

  const { outDir = 'dist', rootDir } = tsconfig.options;
  const base = dirname(tsconfig.path);
  const [built, output] = [resolve(folder, target), resolve(base, outDir) + sep];
  if (!built.startsWith(output)) return [];
  return (rootDir ? [rootDir] : ['src', '.']).map((source) => resolve(base, source, built.slice(output.length)));
}
