// A test that loads another package's old build passes or fails on code that is no longer there.
import { dirname, join, relative, sep } from 'node:path';
import type { Namespace } from '../../loader/link/namespace';
import { asProjectFile } from '../../loader/resolve/extensions';
import { Manifests, type PackageScope } from '../../loader/resolve/manifests';
import { isInPackage } from '../../system/files';
import { isWithin, projectPath } from '../../system/paths';
import { send } from '../channel/channel';
import type { PackageBuild } from './package-build';

const builds = (): typeof import('./package-build') => require('./package-build') as typeof import('./package-build');

/** A build may have folders of its own at the top, such as `esm`. */
function sourceOf(file: string, { output, source }: PackageBuild): string | undefined {
  const parts = relative(output, file)
    .replace(/\.[cm]?js$/, '')
    .split(sep);
  return parts.map((_, start) => asProjectFile(join(source, ...parts.slice(start)))).find(Boolean);
}

/** Warns of each sibling package whose build a test file has loaded, if that is older than its source. */
export class StaleBuilds {
  private readonly manifests = new Manifests();
  private readonly seenFolders = new Set<string>();
  private readonly finders = new Map<string, (file: string) => PackageBuild | undefined>();
  private readonly judged = new Set<string>();

  constructor(private readonly root: string) {}

  check(namespace: Namespace, testFile: string): void {
    for (const { path, owner } of namespace.records.all()) {
      if (owner !== 'project' || !path.endsWith('js') || path === testFile || isInPackage(path)) continue;
      try {
        const sibling = this.packageOf(dirname(path));
        if (!sibling || sibling === this.packageOf(dirname(testFile))) continue;
        if (this.seenFolders.size < this.seenFolders.add(dirname(path)).size)
          this.judge(sibling, path, () => namespace.locate(String(sibling.manifest.name), testFile, 'import'));
      } catch {
        // A manifest that cannot be read fails the test that needs it, and no other.
      }
    }
  }

  /** A build may hold a package.json that only sets its `type`. */
  private packageOf(folder: string): PackageScope | undefined {
    const scope = this.manifests.scopeOf(folder);
    if (!scope || typeof scope.manifest.name === 'string') return scope;
    return dirname(scope.folder) === scope.folder ? undefined : this.packageOf(dirname(scope.folder));
  }

  private judge({ folder, manifest }: PackageScope, file: string, findEntry: () => string | undefined): void {
    if (!this.finders.has(folder)) this.finders.set(folder, builds().buildsIn(folder));
    const build = this.finders.get(folder)!(file);
    if (!build || this.judged.size === this.judged.add(build.output).size) return;
    const newer = builds().findNewerSource(build);
    if (!newer) return;
    const name = String(manifest.name);
    const message = [
      `Tests load the build of the package ${name}, which is older than its source: ${projectPath(folder, newer)} has changed since.`,
      'Build it again. Or, to test against the source, add this to the configuration:',
      `moduleNameMapper: ${JSON.stringify(this.mappingsFor(name, build, findEntry))}`,
    ].join('\n');
    send({ type: 'warning', message, topic: `old build of ${name}` });
  }

  private mappingsFor(name: string, build: PackageBuild, findEntry: () => string | undefined): Record<string, string> {
    const shown = (path: string): string => `<rootDir>/${projectPath(this.root, path)}`;
    const literal = (text: string): string => text.replace(/[.+]/g, '[$&]');
    let entry: string | undefined;
    try {
      entry = findEntry();
    } catch {
      // It exports only subpaths.
    }
    const main = entry && isWithin(entry, build.output) ? sourceOf(entry, build) : entry;
    const output = literal(projectPath(build.folder, build.output));
    return {
      [`^${literal(name)}$`]: shown(main ?? build.source),
      [`^${literal(name)}/(?!package[.]json)(?:${output}/)?(.*)`]: `${shown(build.source)}/$1`,
    };
  }
}
