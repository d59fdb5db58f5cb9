import { isBuiltin } from 'node:module';
import { dirname, join } from 'node:path';
import { placesOf, splitSpecifier } from './installed';
import type { Manifests, PackageScope } from './manifests';
import { matchExport, matchImport } from './package-maps';

/** What is looked for in a package: its code, its source or its types. */
export interface SearchRules {
  readonly conditions: readonly string[];
  readonly mainFields: readonly string[];
  /** Folders to search after those called `node_modules`. */
  readonly moreFolders?: readonly string[];
  /** The file that a path stands for, with or without its extension. */
  asFile(path: string): string | undefined;
}

export function builtInName(specifier: string): string | undefined {
  return !isBuiltin(specifier) ? undefined : specifier.startsWith('node:') ? specifier : `node:${specifier}`;
}

/** Follows a bare specifier through manifests, in Node's order. */
export class PackageSearch {
  constructor(
    private readonly manifests: Manifests,
    private readonly rules: SearchRules,
  ) {}

  find(specifier: string, importer: string): string | undefined {
    const scope = this.manifests.scopeOf(dirname(importer));
    if (specifier.startsWith('#')) return scope && this.findImport(scope, specifier);
    const { name, subpath } = splitSpecifier(specifier);
    if (scope?.manifest.name === name && scope.manifest.exports) return this.findExport(scope, subpath);

    for (const folder of placesOf(name, importer, this.rules.moreFolders)) {
      const manifest = this.manifests.at(folder);
      if (manifest?.exports) return this.findExport({ folder, manifest }, subpath);
      const path = join(folder, subpath);
      const found = (subpath.endsWith('/') ? undefined : this.rules.asFile(path)) ?? this.findInFolder(path);
      if (found) return found;
    }
    return undefined;
  }

  findInFolder(folder: string): string | undefined {
    const { mainFields, asFile } = this.rules;
    const manifest = this.manifests.at(folder);
    for (const field of mainFields) {
      const main = manifest?.[field];
      if (typeof main !== 'string' || main === '') continue;
      const found = asFile(join(folder, main)) ?? asFile(join(folder, main, 'index'));
      if (found) return found;
    }
    return asFile(join(folder, 'index'));
  }

  private findExport({ folder, manifest }: PackageScope, subpath: string): string | undefined {
    const target = matchExport(manifest.exports, subpath, this.rules.conditions);
    return target && this.rules.asFile(join(folder, target));
  }

  private findImport({ folder, manifest }: PackageScope, specifier: string): string | undefined {
    const target = matchImport(manifest.imports, specifier, this.rules.conditions);
    if (!target || target.startsWith('#')) return undefined;
    if (target.startsWith('./')) return this.rules.asFile(join(folder, target));
    return builtInName(target) ?? this.find(target, join(folder, 'package.json'));
  }
}
