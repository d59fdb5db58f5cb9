import { isAbsolute, posix, resolve } from 'node:path';
import { isCode, isFile, isInPackage, readSource } from '../../system/files';
import { projectPath } from '../../system/paths';
import { withSlashes } from '../../system/spelling';
import { describeThrow, UsageError } from '../exit-codes';
import type { Config } from '../options/config';
import { findModule } from '../options/import-module';
import type { Project } from '../options/project';
import { isObject } from '../options/rules';
import { OPTIONS } from '../options/table';
import type { Launch } from './script/launch';
import { evaluate, textsOf, toldIn, type Told } from './told';
import { byOrigin, variablesReadBy, watchingVariables, type Variables } from './variables';

export type OptionName = keyof Config;

/** Carries one setting, or gives the reason why it cannot. It is not asked about one that is off, unless `alsoOff`. */
export type Carrier = ((value: unknown, key: string) => string | void) & { readonly isAlsoForOff?: true };
export type Carriers = Readonly<Record<string, Carrier>>;

/** For a setting that is on by default. */
export const alsoOff = (carrier: Carrier): Carrier => Object.assign(carrier, { isAlsoForOff: true as const });

/** For settings that have no equal here, and so matter only when they are on. */
export function without(names: string, reason = 'there is no such option here'): Carriers {
  return Object.fromEntries(names.split(' ').map((name) => [name, () => reason]));
}

const isOff = (value: unknown): boolean =>
  value === false || (typeof value === 'object' && !(value instanceof RegExp) && Object.keys(value!).length === 0);

/** What the projects of one command have in common. */
export interface Context {
  /** That of the command's folder, with no option set. */
  readonly project: Project;
  readonly launch: Launch;
  /** Whether the script runs tsc too. */
  readonly isCompiled: boolean;
}

/** Our options as far as they are known, and what had no place among them. */
export class Carried {
  readonly options: Told = {};
  /** Flags that belong to the one script, and not in the configuration. */
  readonly flags: string[] = [];
  readonly left: string[] = [];
  readonly remarks: string[] = [];
  /** The paths of the files that were read. */
  readonly sources: string[] = [];

  constructor(
    readonly context: Context,
    readonly root = context.project.root,
  ) {}

  /** A value that our option would refuse is left out, so that the configuration always opens. */
  set(key: OptionName, value: unknown): string | void {
    if (value === undefined || (Array.isArray(value) && value.length === 0)) return;
    const fault = OPTIONS[key]!.rule(value);
    if (fault) return `our option '${key}' ${fault.replace(/\.$/, '')}`;
    this.options[key] = value;
  }

  add(key: OptionName, values: readonly string[]): string | void {
    return this.set(key, [...new Set([...textsOf(this.options[key]), ...values])]);
  }

  /** The carrier that gives a setting to one of our options. */
  as(key: OptionName, convert = (value: unknown): unknown => value): Carrier {
    return (value) => this.set(key, convert(value));
  }

  /** The carrier of an object of further settings. */
  within(carriers: Carriers, needless = /^$/, prefix = ''): Carrier {
    return (value, key) => this.carry(toldIn(value), carriers, needless, `${prefix}${key}.`);
  }

  /** The carrier that gives a setting to a flag of the new script. */
  asFlag(flag: string): Carrier {
    return (value) => void this.flags.push(...(value === true ? [flag] : textsOf(value).flatMap((one) => [flag, one])));
  }

  /** As the configuration spells a path. */
  pathTo(path: string): string {
    return projectPath(this.root, path) || '.';
  }

  /** The same for a glob that was written for another folder. */
  globFrom(folder: string, glob: string): string {
    const [, not, rest] = /^(!(?!\())?(.*)$/s.exec(withSlashes(glob))!;
    return (not ?? '') + (isAbsolute(rest!) ? this.pathTo(rest!) : posix.join(this.pathTo(folder), rest!));
  }

  /** Adds to a list of modules, which are paths from `base` or packages. */
  addModules(key: OptionName, names: readonly string[], base: string): string | void {
    const missing = names.filter((name) => findModule(name, base) === undefined);
    const written = names.flatMap((name) => {
      const found = findModule(name, base);
      if (found === undefined) return [];
      const isPath = isAbsolute(name) || name.startsWith('.') || isFile(resolve(base, name)) || !isInPackage(found);
      return isPath ? `./${this.pathTo(found)}`.replace(/^\.\/\.\./, '..') : name;
    });
    this.add(key, written);
    if (missing.length > 0) return `${missing.join(', ')} cannot be found`;
  }

  /** Node's conditions hold for the whole run, so only those are given that no published package would know. */
  addConditions(names: readonly string[]): string | void {
    const unmet = names.filter(
      (name) => !/^(?:node|node-addons|import|module|default|require|development\|production|)$/.test(name),
    );
    const known = unmet.filter((name) =>
      /^(?:browser|worker|react-native|react-server|development|production)$/.test(name),
    );
    this.context.launch.addNodeFlags(
      unmet.filter((name) => !known.includes(name)).map((name) => `--conditions=${name}`),
    );
    if (known.length > 0)
      return `if the tests need ${known.join(', ')}, give each to Node, as NODE_OPTIONS=--conditions=NAME`;
  }

  /** The text of all that was read. */
  get source(): string {
    return this.sources.map(readSource).join('\n');
  }

  addVariables(variables: Variables): string | void {
    const { own, files } = byOrigin(variables, this.source, this.root);
    const fault = this.add(
      'envFile',
      files.map((path) => this.pathTo(path)),
    );
    return (
      fault ?? (Object.keys(own).length > 0 ? this.set('env', { ...toldIn(this.options.env), ...own }) : undefined)
    );
  }

  leave(what: string, reason: string | void): void {
    if (reason) this.left.push(`${what}: ${reason}`);
  }

  /** Each setting is carried, in the order of `carriers`, or matches `needless`, or is listed. */
  carry(told: Told, carriers: Carriers, needless: RegExp, prefix = ''): void {
    for (const key of new Set([...Object.keys(carriers), ...Object.keys(told)])) {
      const [value, carrier] = [told[key], Object.hasOwn(carriers, key) ? carriers[key] : undefined];
      if (value === undefined || value === null) continue;
      if (!carrier) this.leave(prefix + key, needless.test(key) ? undefined : 'there is no such option here');
      else if (carrier.isAlsoForOff || !isOff(value)) this.leave(prefix + key, carrier(value, key));
    }
  }

  /** Evaluates another tool's configuration under the script's variables, and keeps those that it sets. */
  async load(path: string, load = evaluate, variables: Variables = {}): Promise<unknown> {
    const shown = projectPath(process.cwd(), path);
    const given = { ...variables, ...this.context.launch.variables };
    const used = new Set([path]);
    const onUse = (file: string): void => void (isCode(file) && !isInPackage(file) && used.add(file));
    const [value, written] = await watchingVariables(given, () => load(path, onUse)).catch((error: unknown) => {
      const remedy = 'Mend it, or install what it imports, and run init again.';
      throw new UsageError(`Cannot load ${shown}: ${describeThrow(error, process.cwd())}\n${remedy}`);
    });
    this.sources.push(...used);
    const read = variablesReadBy([...used].map(readSource).join('\n')).filter(
      (name) => !(name in given) && !(name in written),
    );
    if (read.length > 0)
      this.leave(
        `how ${shown} depends on ${read.join(', ')}`,
        'what it gives now was taken; annot-test.config.ts can read variables',
      );
    this.leave(`the variables that ${shown} sets`, this.addVariables(written));
    return value;
  }

  async read(path: string, load = evaluate, variables: Variables = {}): Promise<Told> {
    const told = await this.load(path, load, variables);
    if (isObject(told)) return { ...told };
    throw new UsageError(
      `Cannot load ${projectPath(process.cwd(), path)}: It holds no object. Mend it, and run init again.`,
    );
  }

  /** Adds a project that runs in this one's working folder. Gives the name that it got. */
  addProject(wanted: string, part: Carried): string {
    const projects = (this.options.projects ??= []) as Told[];
    let name = wanted;
    for (let number = 2; projects.some((other) => other.name === name); number++) name = `${wanted}-${number}`;
    const place =
      part.root === this.root ? {} : { root: this.pathTo(part.root), workingFolder: part.pathTo(this.root) };
    // Variables are the process's, so a project has the top's beside its own.
    const { env, envFile } = this.movedTo(part.root).options;
    if (part.options.env) part.set('env', { ...toldIn(env), ...toldIn(part.options.env) });
    if (part.options.envFile)
      part.set('envFile', [...new Set([...textsOf(envFile), ...textsOf(part.options.envFile)])]);
    projects.push({ name, ...place, ...part.options });
    for (const line of new Set(part.left)) {
      const at = this.left.findIndex((other) => other.startsWith(`${line} (in `));
      if (at < 0) this.left.push(`${line} (in ${name})`);
      else this.left[at] = `${this.left[at]!.slice(0, -1)}, ${name})`;
    }
    this.remarks.push(...part.remarks);
    this.sources.push(...part.sources);
    return name;
  }

  /** For a project whose folder is known only now that its configuration is read. */
  movedTo(root: string): Carried {
    const moved = new Carried(this.context, root);
    const { env, envFile } = this.options;
    moved.set('env', env);
    moved.add(
      'envFile',
      textsOf(envFile).map((file) => moved.pathTo(resolve(this.root, file))),
    );
    moved.left.push(...this.left);
    moved.sources.push(...this.sources);
    return moved;
  }
}
