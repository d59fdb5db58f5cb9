import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const PACKAGE = 'annot-test';

interface Manifest {
  readonly name?: string;
  readonly bin?: Record<string, string>;
  readonly dependencies?: object;
  readonly devDependencies?: object;
  readonly [PACKAGE]?: unknown;
}

export function manifestIn(folder: string): Manifest | undefined {
  try {
    return (JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8').trimStart()) as Manifest | null) ?? undefined;
  } catch {
    return undefined;
  }
}

/** It is not on npm, so no advice may name it as if it were. */
export function howToInstall(folder: string): string {
  return `Run "npm pack" in a clone of annot-test's repository, and then "npm install --save-dev" with the path of that .tgz file in ${folder}`;
}

/** What to do about a folder for which `findCli` finds nothing. */
export function describeMissingCli(folder: string): string {
  const { dependencies, devDependencies } = manifestIn(folder) ?? {};
  const source: unknown = Reflect.get({ ...dependencies, ...devDependencies }, PACKAGE);
  const isFromElsewhere = typeof source === 'string' && /[:/\\]|\.tgz$/.test(source);
  const remedy = isFromElsewhere
    ? `Install the dependencies of ${folder}, as with "npm install"`
    : howToInstall(folder);
  return `${remedy}: annot-test is not installed there.`;
}

/** The script of the annot-test that code in `folder` imports. Node's resolver would not see one installed later. */
export function findCli(folder: string): string | undefined {
  for (const place of [join(folder, 'node_modules', PACKAGE), folder]) {
    const manifest = manifestIn(place);
    const script = manifest?.name === PACKAGE ? manifest.bin?.[PACKAGE] : undefined;
    if (script) return join(place, script);
  }
  return dirname(folder) === folder ? undefined : findCli(dirname(folder));
}
