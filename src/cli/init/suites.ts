// Gives each start of another runner its settings: in the configuration, as flags, or in a file of its own.
import { basename, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { projectPath } from '../../system/paths';
import { flagOf } from '../options/check';
import { loadProjectConfig } from '../options/config-file';
import { OPTIONS } from '../options/table';
import type { Carried } from './carried';
import type { Changes } from './changes';
import { carryCommand, RUNNERS } from './runners';
import type { TestCommand } from './script/rewrite';
import { textsOf, toldIn, type Told } from './told';

/** JSON, since a TypeScript file at the top of a project moves what tsc and `nest build` emit. */
export const CONFIG_NAME = 'annot-test.config.json';

export const shown = (path: string): string => projectPath(process.cwd(), path);

/** The flags that turn one set of options into another, if there are such. */
function flagsBetween(from: Told, to: Told): string[] | undefined {
  const differing = [...new Set([...Object.keys(from), ...Object.keys(to)])].filter(
    (key) => !isDeepStrictEqual(from[key], to[key]),
  );
  const flags = differing.map((key) => {
    const value =
      key === 'minCoverage' && !from[key] && String(Object.keys(toldIn(to[key]))) === 'lines'
        ? toldIn(to[key]).lines
        : to[key];
    const isPlain = [value].flat().every((one) => /^(?:string|number)$/.test(typeof one));
    if (!OPTIONS[key]!.flag || key === 'exclude' || to.projects) return undefined;
    return value === true ? [flagOf(key)] : isPlain ? textsOf(value).flatMap((one) => [flagOf(key), one]) : undefined;
  });
  return flags.includes(undefined) ? undefined : (flags as string[][]).flat();
}

export class Suites {
  /** The options that were written to each folder's configuration. */
  readonly main = new Map<string, Told>();
  private readonly seen = new Set<string>();
  private readonly listed = new Set<string>();

  constructor(private readonly changes: Changes) {}

  async place(command: TestCommand, isCompiled: boolean): Promise<void> {
    const { folder } = command;
    const isFirst = this.seen.size < this.seen.add(folder).size;
    const existing = isFirst ? await loadProjectConfig(folder, process.cwd(), undefined) : undefined;
    if (existing) {
      this.changes.say(`Kept the configuration in ${shown(existing.path)}, and carried nothing over`);
      command.flags = command.launch.coverage || command.args.includes('--coverage') ? ['--coverage'] : [];
      return;
    }
    const carried = await carryCommand(command, isCompiled);
    if (isFirst) this.main.set(folder, carried.options);
    const flags = isFirst ? this.add(CONFIG_NAME, command, carried) : this.besideMain(command, carried);
    command.flags = [...flags, ...carried.flags];
    const left = carried.left.filter((line) => !this.listed.has(line));
    for (const line of left) this.listed.add(line);
    this.changes.list(
      left,
      (isFirst ? '' : ` from the "${command.script}" script`) +
        (folder === process.cwd() ? '' : ` in ${shown(folder)}`),
    );
    this.changes.say(...carried.remarks);
  }

  private besideMain(command: TestCommand, carried: Carried): string[] {
    const { folder, script, args } = command;
    const main = this.main.get(folder);
    const flags = main && flagsBetween(main, carried.options);
    if (flags) return flags;
    const same = [...this.changes.configs].find(
      ([path, options]) => path === join(folder, basename(path)) && isDeepStrictEqual(options, carried.options),
    );
    if (same) return ['--config', basename(same[0])];
    const configName = basename(args.find((_, index) => /^(?:-c|--config)$/.test(args[index - 1] ?? '')) ?? '');
    const words =
      script === 'test'
        ? configName.replace(/\.\w+$|\b(?:jest|vitest|vite|mocharc|config)\b/g, '')
        : script.replace(/^test\W/, '');
    const stem = words.replace(/\W+/g, '-').replace(/^-|-$/g, '') || command.runner;
    let name = `annot-test.${stem}.json`;
    for (let number = 2; name === CONFIG_NAME || !this.changes.isFree(join(folder, name)); number++)
      name = `annot-test.${stem}-${number}.json`;
    return this.add(name, command, carried);
  }

  private add(name: string, { runner, script, args, folder }: TestCommand, carried: Carried): string[] {
    const sources = [...new Set(carried.sources.map(shown)), ...(args.length > 0 ? [`the "${script}" script`] : [])];
    const path = join(folder, name);
    this.changes.configs.set(path, carried.options);
    this.changes.say(
      `Added ${shown(path)} with what ${RUNNERS[runner].title} was told by ${sources.join(' and ') || 'its defaults'}: ${Object.keys(carried.options).join(', ')}`,
    );
    return name === CONFIG_NAME ? [] : ['--config', name];
  }
}
