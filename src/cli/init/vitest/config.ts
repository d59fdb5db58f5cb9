// Finds and reads what Vitest would.
import { basename } from 'node:path';
import { readSource } from '../../../system/files';
import { importModule } from '../../options/import-module';
import type { Carried } from '../carried';
import { majorVersionOf } from '../manifest';
import { readFlags, type Grammar } from '../script/flags';
import { evaluate, firstFile, textsOf, toldIn, type Told } from '../told';
import { mergeConfig } from './merge';
import { originOf, standInsFor } from './stand-ins';

const ENDINGS = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs'];
const namesOf = (...stems: string[]): string[] => stems.flatMap((stem) => ENDINGS.map((ending) => `${stem}.${ending}`));
export const CONFIG_NAMES = namesOf('vitest.config', 'vite.config');
export const WORKSPACE_NAMES = [
  ...namesOf('vitest.workspace', 'vitest.projects'),
  'vitest.workspace.json',
  'vitest.projects.json',
];

const GRAMMAR: Grammar = {
  aliases: { r: 'root', c: 'config', u: 'update', w: 'watch', t: 'testNamePattern' },
  takesValue:
    /^(?:root|config|configLoader|dir|mode|workspace|project|testNamePattern|reporter|outputFile.*|pool|execArgv|m(?:ax|in)\w+|environment|shard|changed|\w+Timeout|bail|retry.*|exclude|slowTestThreshold|tagsFilter|browser\.name|sequence\.(?:seed|hooks|setupFiles)|coverage\.(?:provider|include|exclude|extension|reporter|reportsDirectory|thresholds\.(?:lines|functions|branches|statements)))$/,
};

export const versionOf = (root: string): number => majorVersionOf('vitest', root) ?? 4;

export function hasVitestConfig(root: string): boolean {
  const path = firstFile(root, [...WORKSPACE_NAMES, ...CONFIG_NAMES]);
  return (
    path !== undefined && (basename(path).startsWith('vitest') || /\bvitest\b|\btest\s*:\s*\{/.test(readSource(path)))
  );
}

/** In the shape of the `test` options: `--coverage.all` is `{ coverage: { all } }`. */
export function vitestFlags(args: readonly string[]): Told {
  const { _: operands, ...flags } = readFlags(args, GRAMMAR);
  const nested = Object.entries(flags).map(([key, value]) => {
    const path = /^(?:coverage|typecheck|browser)$/.test(key)
      ? [key, 'enabled']
      : key.replace(/^reporter$/, 'reporters').split('.');
    return path.reduceRight((inner, name) => ({ [name]: inner }), value) as Told;
  });
  const [first, ...rest] = textsOf(operands);
  const isCommand = /^(?:run|watch|dev|bench|related|list|typecheck)$/.test(first ?? '');
  const command =
    isCommand && !/^(?:run|watch|dev)$/.test(first!)
      ? { [first!]: first === 'typecheck' ? { enabled: true } : true }
      : {};
  return { ...nested.reduce(mergeConfig, {}), ...command, _: isCommand ? rest : textsOf(operands) };
}

/** A configuration can be a promise, or a function of the mode. */
export async function settled(value: unknown, mode: string): Promise<unknown> {
  const isFunction = typeof value === 'function' && originOf(value) === undefined;
  return isFunction ? value({ command: 'serve', mode, isSsrBuild: false, isPreview: false }) : value;
}

export function loadWithStandIns(carried: Carried, path: string, mode: string): Promise<unknown> {
  const standIn = standInsFor(versionOf(carried.root), (name) =>
    carried.leave(`what ${basename(path)} takes from ${name}`, 'it is not installed; install it before init'),
  );
  const load: typeof evaluate = async (_, onUse) => {
    if (path.endsWith('.json')) return evaluate(path, onUse);
    const exported = await importModule(path, { standIn, onUse });
    return settled(await (exported.default ?? exported), mode);
  };
  return carried.load(path, load, { VITEST: 'true', NODE_ENV: 'test' });
}

export async function readConfig(carried: Carried, path: string | undefined, mode: string): Promise<Told> {
  const config = path === undefined ? {} : await loadWithStandIns(carried, path, mode);
  const origin = originOf(config);
  if (origin) carried.leave(`all of ${basename(path!)}`, `${origin} makes it, and does not run here`);
  return toldIn(config);
}
