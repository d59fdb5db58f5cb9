import { basename, dirname, join } from 'node:path';
import { isFile, readSource } from '../../system/files';
import { errorAt } from '../load-error';

export type Manifest = Readonly<Record<string, unknown>>;

export function readManifest(folder: string): Manifest | undefined {
  const path = join(folder, 'package.json');
  if (!isFile(path)) return undefined;
  try {
    return Object(JSON.parse(readSource(path))) as Manifest;
  } catch (error) {
    throw errorAt(new SyntaxError(`${path} is not JSON: ${(error as Error).message}`), { path, line: 1, column: 1 });
  }
}

export interface PackageScope {
  readonly folder: string;
  readonly manifest: Manifest;
}

/** Reads each package.json once. */
export class Manifests {
  private readonly byFolder = new Map<string, Manifest>();
  private readonly scopes = new Map<string, PackageScope | undefined>();

  /** Its absence is not remembered: a test may generate a package. */
  at(folder: string): Manifest | undefined {
    const manifest = this.byFolder.get(folder) ?? readManifest(folder);
    if (manifest) this.byFolder.set(folder, manifest);
    return manifest;
  }

  /** The nearest one in or above a folder. As in Node, the search ends at `node_modules`. */
  scopeOf(folder: string): PackageScope | undefined {
    if (basename(folder) === 'node_modules') return undefined;
    if (!this.scopes.has(folder)) {
      const manifest = this.at(folder);
      const outer = manifest || dirname(folder) === folder ? undefined : this.scopeOf(dirname(folder));
      this.scopes.set(folder, manifest ? { folder, manifest } : outer);
    }
    return this.scopes.get(folder);
  }
}
