// Where a workspace package keeps its build and its source, and whether the one has kept up with the other.
import type { Dirent } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { Tsconfig } from '../../loader/resolve/tsconfig';
import { isCode, isDeclarationFile, isFile, readSource, statOf } from '../../system/files';
import { isWithin } from '../../system/paths';
import { disk } from '../../system/real-fs';

export interface PackageBuild {
  readonly folder: string;
  readonly output: string;
  readonly source: string;
  /** Where tsc may have noted what it built. */
  readonly records: readonly string[];
}

interface BuildRecord {
  fileNames?: string[];
  fileInfos?: (string | { version?: string })[];
  affectedFilesPendingEmit?: unknown[];
  options?: { emitDeclarationOnly?: boolean };
}

const USUAL_OUTPUT = /^(?:dist|build|lib|out|esm?|cjs)$/;
const NOT_BUILT = /^(?:\..*|node_modules|coverage|tests?|__\w+__)$|[.-](?:test|spec|stories|bench)(?:-d)?\.\w+$/;
const TOOLS_FILE = /^(?:scripts|.*\.(?:config|setup)\.\w+)$/;
/** A checkout or a copy writes a package's files within this time, in any order. */
const COPY_MS = 2000;
/** Too short for a build or an edit. */
const MOMENT_MS = 250;

function entriesOf(folder: string): Dirent[] {
  try {
    return disk.readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

function codeIn(folder: string, skips: (name: string, path: string) => boolean): string[] {
  return entriesOf(folder).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (skips(entry.name, path)) return [];
    return entry.isDirectory() ? codeIn(path, skips) : isCode(path) && !isDeclarationFile(path) ? [path] : [];
  });
}

function tsconfigsIn(folder: string): Tsconfig[] {
  return entriesOf(folder).flatMap(({ name }) => {
    try {
      return /^tsconfig.*\.json$/.test(name) ? [new Tsconfig(join(folder, name))] : [];
    } catch {
      // Whoever needs that file reports it.
      return [];
    }
  });
}

/** Gives the function that tells which build of the package in `folder` a file belongs to, if any. */
export function buildsIn(folder: string): (file: string) => PackageBuild | undefined {
  const configured = tsconfigsIn(folder).map(({ options }) => options);
  const usualSource = join(folder, 'src');
  const hasUsualSource = statOf(usualSource)?.isDirectory();
  return (file) => {
    const options = configured.find(({ outDir }) => outDir && isWithin(file, resolve(folder, outDir)));
    const top = relative(folder, file).split(sep)[0]!;
    if (!options && !(hasUsualSource && USUAL_OUTPUT.test(top))) return undefined;
    const output = resolve(folder, options?.outDir ?? top);
    const rootDir = resolve(folder, options?.rootDir ?? '.');
    const source = hasUsualSource && isWithin(folder, rootDir) ? usualSource : rootDir;
    if (isWithin(source, output)) return undefined;
    const beside = [folder, output, dirname(output)].flatMap((place) =>
      entriesOf(place).flatMap(({ name }) => (name.endsWith('.tsbuildinfo') ? [join(place, name)] : [])),
    );
    const named = options?.tsBuildInfoFile ? [resolve(folder, options.tsBuildInfoFile)] : [];
    return { folder, output, source, records: [...new Set([...named, ...beside])].filter(isFile) };
  };
}

/** An incremental tsc leaves its output alone while a file's text is the same, and never builds what is not listed. */
function hashesIn(path: string): Map<string, string | undefined> | undefined {
  try {
    const parsed = JSON.parse(readSource(path)) as BuildRecord & { program?: BuildRecord };
    const { fileNames, fileInfos, affectedFilesPendingEmit, options } = parsed.program ?? parsed;
    if (!fileNames || !fileInfos || affectedFilesPendingEmit?.length || options?.emitDeclarationOnly) return undefined;
    const hashOf = (info: (typeof fileInfos)[number]): string | undefined =>
      typeof info === 'string' ? info : info.version;
    return new Map(
      fileInfos.map((info, index) => [resolve(dirname(path), fileNames[index]!).toLowerCase(), hashOf(info)]),
    );
  } catch {
    return undefined;
  }
}

function hasChangedSince(records: readonly Map<string, string | undefined>[], path: string): boolean {
  const { createHash } = require('node:crypto') as typeof import('node:crypto');
  const hashes = records.flatMap((record) => record.get(path.toLowerCase()) ?? []);
  return hashes.length > 0 && !hashes.includes(createHash('sha256').update(readSource(path)).digest('hex'));
}

/** A source file that has changed since the build. That dates from its newest file: not every build writes them all. */
export function findNewerSource({ folder, output, source, records }: PackageBuild): string | undefined {
  const timeOf = (path: string): number => statOf(path)?.mtimeMs ?? 0;
  const outputs = codeIn(output, (name) => name === 'node_modules');
  const builtAt = outputs.reduce((latest, path) => Math.max(latest, timeOf(path)), 0);
  const cameWithManifest = builtAt - timeOf(join(folder, 'package.json')) < MOMENT_MS;
  const isNewer = (path: string): boolean => {
    const { mtimeMs = 0, birthtimeMs = 0 } = statOf(path) ?? {};
    const isEdited = birthtimeMs > 0 && mtimeMs - birthtimeMs > MOMENT_MS;
    return mtimeMs > builtAt + (cameWithManifest && !isEdited ? COPY_MS : 0);
  };
  const skips = (name: string, path: string): boolean =>
    NOT_BUILT.test(name) ||
    path === output ||
    (dirname(path) === folder && (USUAL_OUTPUT.test(name) || TOOLS_FILE.test(name)));
  const newer = codeIn(source, skips).filter(isNewer);
  if (newer.length === 0) return undefined;
  const built = records.flatMap((path) => hashesIn(path) ?? []);
  return built.length === 0 ? newer[0] : newer.find((path) => hasChangedSince(built, path));
}
