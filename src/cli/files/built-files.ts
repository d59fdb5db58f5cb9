import { readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { projectPath } from '../../system/paths';
import { isFile, isTypeScript, packageHolding } from '../../system/files';
import { disk } from '../../system/real-fs';
import type { Project } from '../options/project';
import type { GitChanges } from '../changes/git-changes';
import { BuildOutput, DEFAULT_TEST_NAME } from './project-files';
import { foldersAbove } from '../changes/tsconfig-chain';

type Manifest = Partial<Record<string, Record<string, unknown>>>;

const DEPENDENCY_KINDS = ['dependencies', 'devDependencies', 'peerDependencies', 'optionalDependencies'];

function manifestIn(folder: string): Manifest {
  try {
    return Object(JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))) as Manifest;
  } catch {
    return {};
  }
}

const isPackageFolder = (folder: string): boolean => isFile(join(folder, 'package.json'));

/** A build often writes a package.json of its own beside its output, which has no name. */
function packageOf(path: string): string | undefined {
  const folders = foldersAbove(path).filter(isPackageFolder);
  return folders.find((folder) => manifestIn(folder).name !== undefined) ?? folders[0];
}

/** A package, and the packages of its workspace that a bundler may have put into its build. */
function withWorkspaceDependencies(start: string): string[] {
  const folders = new Set([start]);
  for (const folder of folders) {
    const manifest = manifestIn(folder);
    for (const name of DEPENDENCY_KINDS.flatMap((kind) => Object.keys(manifest[kind] ?? {}))) {
      const places = [folder, ...foldersAbove(folder)].map((above) => join(above, 'node_modules', name));
      const linked = places.find(isPackageFolder);
      const real = linked && disk.realpathSync(linked);
      if (real && !packageHolding(real)) folders.add(real);
    }
  }
  return [...folders];
}

/** No import leads from a built file to its sources, so any file of its package is taken for one. */
export class BuiltFiles {
  private readonly output: BuildOutput;
  private readonly sources: readonly string[];
  private readonly ownPackage: string | undefined;
  private readonly verdicts = new Map<string, boolean>();
  private readonly changedPackages = new Map<string, boolean>();

  constructor(
    private readonly project: Project,
    private readonly changes: GitChanges,
  ) {
    this.output = new BuildOutput(project);
    this.sources = changes.changed.filter((path) => !DEFAULT_TEST_NAME.test(path) && !path.endsWith('.md'));
    this.ownPackage = packageOf(join(project.root, 'package.json'));
  }

  mayBeOutdated(path: string): boolean {
    if (!this.verdicts.has(path)) this.verdicts.set(path, this.isBuilt(path) && this.hasChangedSource(path));
    return this.verdicts.get(path)!;
  }

  private isBuilt(path: string): boolean {
    if (!this.changes.visible.has(path)) return true;
    if (isTypeScript(path)) return false;
    const { root } = this.project;
    if (this.output.holds(root, projectPath(root, path))) return true;
    const folder = packageOf(path);
    if (folder === undefined || folder === this.ownPackage) return false;
    return manifestIn(folder).scripts?.build !== undefined || isFile(join(folder, 'tsconfig.json'));
  }

  private hasChangedSource(path: string): boolean {
    // A published folder can be the output itself, with a copy of the manifest.
    const isSourcePackage = (folder: string): boolean =>
      this.changes.visible.has(join(folder, 'package.json')) && manifestIn(folder).name !== undefined;
    const folder = foldersAbove(path).find(isSourcePackage) ?? packageOf(path) ?? dirname(dirname(path));
    if (!this.changedPackages.has(folder)) {
      const holds = (holder: string): boolean => this.sources.some((source) => (source + sep).startsWith(holder + sep));
      this.changedPackages.set(folder, withWorkspaceDependencies(folder).some(holds));
    }
    return this.changedPackages.get(folder)!;
  }
}
