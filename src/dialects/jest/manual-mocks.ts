import { basename, dirname, extname, isAbsolute, join } from 'node:path';
import { asProjectFile } from '../../loader/resolve/extensions';
import { disk } from '../../system/real-fs';

export const isPath = (specifier: string): boolean => specifier.startsWith('.') || isAbsolute(specifier);

/** Finds the files in `__mocks__` folders. */
export class ManualMocks {
  private readonly byName = new Map<string, string | undefined>();

  /** `folders`: those that can hold a package's mock. */
  constructor(private readonly folders: readonly string[]) {}

  ofPackage(specifier: string): string | undefined {
    if (this.folders.length === 0 || isPath(specifier)) return undefined;
    const name = specifier.replace(/^node:/, '');
    if (!this.byName.has(name)) {
      const stems = this.folders.flatMap((folder) => [join(folder, name), join(folder, name, 'index')]);
      this.byName.set(name, findFirst(stems));
    }
    return this.byName.get(name);
  }

  beside(path: string): string | undefined {
    if (!isAbsolute(path)) return undefined;
    const folder = join(dirname(path), '__mocks__');
    return findFirst([join(folder, basename(path)), join(folder, basename(path, extname(path)))]);
  }
}

function findFirst(stems: readonly string[]): string | undefined {
  const found = stems.map((stem) => asProjectFile(stem)).find(Boolean);
  return found && disk.realpathSync(found);
}
