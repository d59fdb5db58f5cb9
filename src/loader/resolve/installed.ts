// Where installers put packages: in `node_modules` folders, or wherever Yarn's Plug'n'Play says.
import Module from 'node:module';
import { basename, dirname, join, resolve } from 'node:path';
import { withRealFs } from '../../system/real-fs';
import { statOf } from '../../system/files';

interface PlugAndPlay {
  resolveToUnqualified(request: string, issuer: string, options: { considerBuiltins: boolean }): string | null;
}

const internals = Module as unknown as { globalPaths: string[]; findPnpApi?: (path: string) => PlugAndPlay | null };

/** NODE_PATH, and the folders in the user's home that Node also searches. */
export const GLOBAL_FOLDERS: readonly string[] = internals.globalPaths.map((folder) => resolve(folder));

export function splitSpecifier(specifier: string): { name: string; subpath: string } {
  const name = /^(?:@[^/]*\/)?[^/]*/.exec(specifier)![0];
  return { name, subpath: `.${specifier.slice(name.length)}` };
}

/** The `node_modules` folders that a file sees, nearest first, whether or not they exist. */
export function* packageFoldersAbove(file: string): Generator<string> {
  for (let folder = dirname(file); ; folder = dirname(folder)) {
    if (basename(folder) !== 'node_modules') yield join(folder, 'node_modules');
    if (folder === dirname(folder)) return;
  }
}

function askPlugAndPlay(name: string, importer: string): string | undefined {
  try {
    const found = internals.findPnpApi!(importer)?.resolveToUnqualified(name, importer, { considerBuiltins: false });
    return found ? resolve(found) : undefined;
  } catch {
    return undefined;
  }
}

/** The places that a package's name may stand for, in the order in which to try them. */
export function* placesOf(name: string, importer: string, more: readonly string[] = []): Generator<string> {
  const mapped = internals.findPnpApi && withRealFs(() => askPlugAndPlay(name, importer));
  if (mapped) yield mapped;
  for (const folders of [packageFoldersAbove(importer), more])
    for (const folder of folders) if (statOf(folder)) yield join(folder, name);
}
