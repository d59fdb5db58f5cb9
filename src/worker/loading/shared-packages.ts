import { join } from 'node:path';
import { disk } from '../../system/real-fs';
import { packageHolding, RUNNER_AS_IMPORTER, statOf } from '../../system/files';
import { packageFoldersAbove, placesOf } from '../../loader/resolve/installed';
import { readManifest } from '../../loader/resolve/manifests';

function namesIn(folder: string): string[] {
  const list = (path: string): string[] => (statOf(path)?.isDirectory() ? disk.readdirSync(path) : []);
  return list(folder).flatMap((name) =>
    name.startsWith('@') ? list(join(folder, name)).map((inner) => `${name}/${inner}`) : name,
  );
}

function installedAs(name: string, importer: string): string | undefined {
  const folder = [...placesOf(name, importer)].find((place) => statOf(join(place, 'package.json')));
  return folder && disk.realpathSync(folder);
}

/** `*` stands for any part of a name, or of a scope. */
export function matcherOf(patterns: readonly string[]): (name: string) => boolean {
  const sources = patterns.map((pattern) => pattern.replace(/[^\w*]/g, '\\$&').replace(/\*+/g, '.*'));
  const expression = new RegExp(`^(?:${sources.join('|')})$`);
  return (name) => expression.test(name);
}

/**
 * The packages that `share` keeps for a worker's life. A file has one copy of a package, so they include all that those
 * depend on, even where the file asks for it first.
 */
export class SharedPackages {
  private readonly folders = new Set<string>();
  private readonly isListed: (name: string) => boolean;

  constructor(share: readonly string[], reload: readonly string[], root: string) {
    const matches = matcherOf(share);
    this.isListed = (name) => matches(name) && !reload.includes(name);
    const importer = join(root, RUNNER_AS_IMPORTER);
    const installed = share.some((pattern) => pattern.includes('*'))
      ? [...packageFoldersAbove(importer)].flatMap(namesIn)
      : [];
    for (const name of [...share, ...installed].filter(this.isListed)) this.add(installedAs(name, importer));
  }

  holds(path: string): boolean {
    const { name, folder } = packageHolding(path) ?? {};
    if (name !== undefined && this.isListed(name)) this.add(folder);
    return this.folders.has(folder ?? '');
  }

  /** For one that a shared package loads without declaring it. */
  include(path: string): void {
    this.add(packageHolding(path)?.folder);
  }

  private add(folder: string | undefined): void {
    if (folder === undefined || this.folders.has(folder)) return;
    this.folders.add(folder);
    const { dependencies, peerDependencies, optionalDependencies } = readManifest(folder) ?? {};
    for (const group of [dependencies, peerDependencies, optionalDependencies])
      for (const name of Object.keys(group ?? {})) this.add(installedAs(name, join(folder, 'package.json')));
  }
}
