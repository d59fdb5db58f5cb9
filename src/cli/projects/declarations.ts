// Reads which projects there are: from the option `projects`, or else from the workspace.
import { basename, dirname, join, resolve } from 'node:path';
import { NAME_JOINT } from '../../events/names';
import { isCode, isFile, statOf } from '../../system/files';
import { isWithin, projectPath } from '../../system/paths';
import { disk } from '../../system/real-fs';
import { UsageError } from '../exit-codes';
import { checkOptions } from '../options/check';
import type { ProjectConfig } from '../options/config';
import { isConfigName, loadProjectConfig, type ConfigFile } from '../options/config-file';
import { layerOf, type Layer } from '../options/layers';
import type { Declaration } from '../options/project';
import type { Run } from '../options/run';
import { expand, packageAround, packageNameOf, workspacePackagesOf } from './workspace';

/** `annot-test.e2e.config.ts` gives `e2e`. */
function nameOfConfig(path: string): string {
  const stem = basename(path)
    .replace(/\.\w+$/, '')
    .replace(/^annot-test[.-]?|[.-]?config$/g, '')
    .replace(/^config[.-]/, '');
  return isConfigName(basename(path)) || basename(path) === 'package.json' || stem === ''
    ? packageNameOf(dirname(path))
    : stem;
}

/** A configuration, or the options of `run()`, with the folder that it stands for. */
interface Holder {
  /** Absent at the top. */
  readonly name?: string;
  readonly root: string;
  readonly configFile?: ConfigFile;
  /** Whether its patterns may reach out of its root. */
  readonly isNamed: boolean;
  readonly outer?: Holder;
}

const layersOf = ({ configFile }: Holder): Layer[] => (configFile ? [layerOf(configFile)] : []);

export class Declarations {
  private readonly cacheFolder: string | undefined;

  constructor(private readonly run: Run) {
    this.cacheFolder = run.invocation.flags.cache === false ? undefined : run.cacheFolder;
  }

  async read(): Promise<Declaration[]> {
    const { root, configFile, invocation } = this.run;
    const top: Holder = { root, configFile, isNamed: invocation.config !== undefined };
    const { flags } = invocation;
    const listing = flags.projects ? { values: flags, base: root } : configFile && layerOf(configFile);
    if (listing?.values.projects) return this.withInnerPackages(top, await this.listed(top, listing));

    // A configuration that was named says itself where its tests are.
    const found = top.isNamed ? [] : await this.configured(top, this.packagesInReach());
    const rest = this.whole(top);
    if (found.length === 0) return [{ ...rest, name: flags.name ?? configFile?.values.name, kind: 'alone' }];
    return [...found, { ...rest, kind: 'rest' }];
  }

  /** From a folder below the top, those in that folder, and those that an argument leads to. */
  private packagesInReach(): string[] {
    const { root, invocation } = this.run;
    const top = packageAround(root);
    const places = ['.', ...invocation.files].map((target) => resolve(root, target.replace(/[*?[{(].*/s, '')));
    return workspacePackagesOf(top).filter(
      (folder) => top === root || places.some((place) => isWithin(folder, place) || isWithin(place, folder)),
    );
  }

  private async configured(top: Holder, packages: readonly string[]): Promise<Declaration[]> {
    const found: Declaration[] = [];
    for (const folder of packages) {
      const own = await loadProjectConfig(folder, this.run.root, this.cacheFolder);
      if (own) found.push(...(await this.within(top, folder, own, false)));
    }
    return found;
  }

  /** A listed folder may be the top of a workspace, where a run would find the packages' configurations. */
  private async withInnerPackages(top: Holder, listed: Declaration[]): Promise<Declaration[]> {
    const packages = listed
      .filter(({ kind, reachesOut, configFile }) => kind === 'folder' && !reachesOut && !configFile?.values.projects)
      .flatMap(({ root }) => workspacePackagesOf(root));
    const isListed = (folder: string): boolean =>
      listed.some(
        ({ root, holders }) => root === folder || holders.some((one) => dirname(one.configFile.path) === folder),
      );
    return [
      ...listed,
      ...(await this.configured(
        top,
        [...new Set(packages)].filter((folder) => !isListed(folder)),
      )),
    ];
  }

  private whole(holder: Holder): Declaration {
    const { root, configFile, isNamed } = holder;
    const name = holder.name ?? configFile?.values.name ?? packageNameOf(root);
    return {
      name,
      kind: 'folder',
      root,
      configFile,
      layers: layersOf(holder),
      reachesOut: isNamed,
      holders: this.holdersOf(holder),
    };
  }

  private holdersOf(holder: Holder | undefined): Declaration['holders'] {
    if (holder?.name === undefined) return [];
    return [
      ...this.holdersOf(holder.outer),
      ...(holder.configFile ? [{ name: holder.name, configFile: holder.configFile }] : []),
    ];
  }

  private nameWithin({ name }: Holder, own: string): string {
    return name === undefined ? own : `${name}${NAME_JOINT}${own}`;
  }

  private async within(
    outer: Holder,
    root: string,
    configFile: ConfigFile | undefined,
    isNamed: boolean,
  ): Promise<Declaration[]> {
    for (let holder: Holder | undefined = outer; holder; holder = holder.outer) {
      if (!configFile || holder.configFile?.path !== configFile.path) continue;
      // Listing its own folder is how a configuration keeps its own tests.
      if (holder === outer) return [this.whole(outer)];
      throw new UsageError(
        `${projectPath(this.run.root, configFile.path)} is among its own projects. Break the circle.`,
      );
    }
    const own = configFile?.values.name ?? (isNamed ? nameOfConfig(configFile!.path) : packageNameOf(root));
    const holder = { name: this.nameWithin(outer, own), root, configFile, isNamed, outer };
    return configFile?.values.projects ? this.listed(holder, layerOf(configFile)) : [this.whole(holder)];
  }

  private async listed(holder: Holder, layer: Layer): Promise<Declaration[]> {
    const entries = layer.values.projects!;
    const where = layer.source ? `${projectPath(this.run.root, layer.source.path)}: 'projects'` : "run(): 'projects'";
    const texts = entries.filter((entry) => typeof entry === 'string');
    const seen = new Set(texts.flatMap((text) => (text[0] === '!' ? expand(layer.base, text.slice(1)) : [])));
    const found: Declaration[] = [];
    for (const [index, entry] of entries.entries()) {
      if (typeof entry !== 'string') found.push(this.fromObject(holder, layer, entry as ProjectConfig, index, where));
      else if (entry[0] !== '!') {
        // `packages/*` also matches a README.
        const isUsable = (path: string): boolean =>
          !isFile(path) || !entry.endsWith('*') || isConfigName(basename(path));
        const paths = expand(layer.base, entry).filter(isUsable);
        if (paths.length === 0)
          throw new UsageError(`${where} names ${entry}, which is no folder and no configuration. Check its path.`);
        for (const path of paths)
          if (seen.size < seen.add(path).size) found.push(...(await this.fromPath(holder, path, where)));
      }
    }
    if (found.length === 0) throw new UsageError(`${where} leaves no project. List one, or remove the option.`);
    return found;
  }

  private async fromPath(holder: Holder, path: string, where: string): Promise<Declaration[]> {
    const isNamed = isFile(path);
    if (isNamed && !isCode(path) && !path.endsWith('.json'))
      throw new UsageError(
        `${where} names ${projectPath(this.run.root, path)}, which is no configuration. Check its path.`,
      );
    const configFile = await loadProjectConfig(path, this.run.root, this.cacheFolder);
    if (configFile || isNamed || isFile(join(path, 'package.json')))
      return this.within(holder, isNamed ? dirname(path) : path, configFile, isNamed);
    // A run in that folder would find the configuration above it.
    return [{ ...this.whole(holder), name: this.nameWithin(holder, basename(path)), root: path, reachesOut: false }];
  }

  private fromObject(holder: Holder, layer: Layer, entry: ProjectConfig, index: number, where: string): Declaration {
    const { root: named, ...values } = entry;
    const describe = (key: string): string => `${where} has a project ${values.name}, whose '${key}'`;
    checkOptions(values, 'project', describe);
    if (!layer.source) checkOptions(values, 'run()', describe);
    const base = resolve(layer.base, named ?? '.');
    if (!statOf(base)?.isDirectory()) throw new UsageError(`${describe('root')} is no folder. Check its path.`);
    const source = layer.source && { path: layer.source.path, keys: ['projects', index] };
    return {
      ...this.whole(holder),
      name: this.nameWithin(holder, values.name),
      kind: 'object',
      root: named === undefined ? holder.root : disk.realpathSync(base),
      layers: [{ values, base, source }, ...layersOf(holder)],
      reachesOut: named === undefined || values.include !== undefined,
    };
  }
}
