import { dirname, join } from 'node:path';
import { disk } from '../../system/real-fs';
import { checksum, readSource } from '../../system/files';
import type { Tsconfig } from './tsconfig';

export interface AmbientFiles {
  /** Each path with its text. */
  readonly files: ReadonlyMap<string, string>;
  /** Changes when one of them comes, goes or changes. */
  readonly key: string;
}

const found = new WeakMap<Tsconfig, AmbientFiles>();

function declaresGlobals(text: string): boolean {
  return /^declare global\b/m.test(text) || !/^(?:import|export)\b/m.test(text);
}

/** Each worker of a project with decorator metadata does this, so it is spared the loading of a glob library. */
function declarationFilesIn(folder: string): string[] {
  try {
    return disk.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const { name } = entry;
      if (!entry.isDirectory()) return /\.d\.[cm]?ts$/.test(name) ? join(folder, name) : [];
      return name === 'node_modules' || name.startsWith('.') ? [] : declarationFilesIn(join(folder, name));
    });
  } catch {
    return [];
  }
}

/** The declaration files of a project that add global names. */
export function ambientFilesOf(tsconfig: Tsconfig | undefined): AmbientFiles {
  if (!tsconfig) return { files: new Map(), key: '' };
  let ambient = found.get(tsconfig);
  if (!ambient) {
    const entries = declarationFilesIn(dirname(tsconfig.path))
      .filter((path) => tsconfig.includes(path))
      .map((path) => [path, readSource(path)] as const)
      .filter(([, text]) => declaresGlobals(text));
    found.set(tsconfig, (ambient = { files: new Map(entries), key: String(checksum(entries.join('\0'))) }));
  }
  return ambient;
}
