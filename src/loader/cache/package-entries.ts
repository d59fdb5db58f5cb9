// A package has hundreds of small files, so the cache has one entry for all of them: a list, and two sections for each.
import type { RunSummary } from '../compile/output';
import type { CacheFolder } from './cache-folder';
import { toolchainKey } from './toolchain';

export interface PackageFileEntry {
  /** Of the source and of what decided how to read it. */
  readonly fingerprint: string;
  readonly summary: RunSummary;
  /** Empty for a file that is only wrapped. */
  readonly code: Buffer | string;
  readonly codeCache: Buffer | string;
}

export type PackageEntry = Map<string, PackageFileEntry>;

type Listed = [path: string, fingerprint: string, summary: RunSummary];

export function readPackageEntry(cache: CacheFolder, folder: string): PackageEntry {
  const sections = cache.read(folder, toolchainKey());
  const listed = sections ? (JSON.parse(sections[0]!.toString()) as Listed[]) : [];
  return new Map(
    listed.map(([path, fingerprint, summary], index) => [
      folder + path,
      { fingerprint, summary, code: sections![2 * index + 1]!, codeCache: sections![2 * index + 2]! },
    ]),
  );
}

export function writePackageEntry(cache: CacheFolder, folder: string, entry: PackageEntry): void {
  const listed = Array.from(entry, ([path, file]): Listed => [
    path.slice(folder.length),
    file.fingerprint,
    file.summary,
  ]);
  const sections = [...entry.values()].flatMap(({ code, codeCache }) => [code, codeCache]);
  cache.write(folder, toolchainKey(), [JSON.stringify(listed), ...sections]);
}
