// What one command of a script starts, and through which other programs.
import { resolve } from 'node:path';
import { workspacePackagesOf } from '../../projects/workspace';
import { manifestOf, scriptsIn } from '../manifest';
import { ASSIGNMENT, statementsOf, unquote, type Statement } from './shell';

export type RunnerName = 'jest' | 'mocha' | 'vitest';
export type CoverageTool = 'nyc' | 'c8';

/** Assignments, and programs that start the next one, each with its own words. */
export type Lead = readonly (readonly string[])[];

/** One of package.json's scripts, with the words that are added to its end. */
export interface ScriptCall {
  readonly folder: string;
  readonly name: string;
  readonly args: readonly string[];
}

export type Call = { readonly lead: Lead; readonly words: readonly string[] } & (
  | { readonly kind: 'runner'; readonly runner: RunnerName | 'annot-test' }
  /** Such as `nyc check-coverage`. */
  | { readonly kind: 'coverage'; readonly tool: CoverageTool }
  | { readonly kind: 'scripts'; readonly scripts: readonly ScriptCall[] }
  /** The same script in packages of the workspace. `isChosen`: not in all of them. */
  | { readonly kind: 'workspace'; readonly scripts: readonly ScriptCall[]; readonly isChosen: boolean }
  | { readonly kind: 'other' }
);

const RUNNER =
  /^(?:.*(?:node_modules|\.bin)\b.*[\\/]|\$\(\w+ bin )?(?:_|ts-)?(jest|mocha|vitest|annot-test)(?:\.[cm]?js|@\S+|\))?$/;
const PACKAGE_MANAGER = /^(?:npm|pnpm|yarn|bun)$/;
const SCRIPT_RUNNER = /^(?:npm-run-all2?|run-[sp])$/;
const TASK_RUNNER = /^(?:turbo|lerna|nx|wsrun)$/;
const WRAPPER =
  /^(?:cross-env|env|env-cmd|dotenvx?|c8|nyc|istanbul|node|tsx|ts-node(?:-esm)?|babel-node|p?npx|bunx|exec|time|timeout|nice|xvfb-run|xvfb-maybe)$/;
const FOR_EACH = /^(?:-r|--recursive|-ws|--workspaces|workspaces|--workspace|workspace|--filter|-F|-w)(?:=|$)/;
const CHOOSES = /^(?:--workspace|workspace|--filter|-F|-w|--scope)$/;
const IN_FOLDER = /^(?:--prefix|-C|--dir|--cwd)$/;

export const programOf = (word = ''): string => unquote(word).replace(/^.*node_modules[\\/].*[\\/]|\.[cm]?js$/g, '');

const isProgram = (word: string): boolean =>
  RUNNER.test(unquote(word)) ||
  [PACKAGE_MANAGER, SCRIPT_RUNNER, TASK_RUNNER, WRAPPER].some((names) => names.test(programOf(word)));

/** The words that follow a flag, or its `=`. */
function valuesOf(words: readonly string[], flag: RegExp): string[] {
  const parts = words.flatMap((word) => unquote(word).split(/(?<=^-[\w-]+)=/));
  return parts.filter((_, index) => flag.test(parts[index - 1] ?? ''));
}

/** As npm-run-all reads `test:*`, and pnpm `/^test:/`. */
export function scriptsMatching(pattern: string, names: readonly string[]): string[] {
  if (/^\/.+\/$/.test(pattern)) return names.filter((name) => new RegExp(pattern.slice(1, -1)).test(name));
  const source = pattern.replace(/[^\w*]/g, '\\$&').replace(/\*+/g, (stars) => (stars.length > 1 ? '.*' : '[^:]*'));
  return names.filter((name) => new RegExp(`^${source}$`).test(name));
}

function workspaceCall(lead: Lead, words: readonly string[], top: string): Call {
  const packages = workspacePackagesOf(top);
  const tasks = words.slice(1).flatMap((word) =>
    unquote(word)
      .replace(/^--targets?=/, '')
      .split(','),
  );
  const chosen = valuesOf(words, CHOOSES).map((name) =>
    packages.find((folder) => folder === resolve(top, name) || manifestOf(folder).name === name),
  );
  const isChosen = chosen.length > 0 && !chosen.includes(undefined);
  const args = words.includes('--') ? words.slice(words.indexOf('--') + 1) : [];
  const scripts = packages
    .filter((folder) => !isChosen || chosen.includes(folder))
    .flatMap((folder) =>
      tasks.filter((name) => Object.hasOwn(scriptsIn(folder), name)).map((name) => ({ folder, name, args })),
    );
  return { kind: 'workspace', lead, words, scripts, isChosen };
}

function packageManagerCall(lead: Lead, words: readonly string[], from: string): Call | undefined {
  const own = words.slice(1, words.includes('--') ? words.indexOf('--') : undefined);
  const folder = resolve(from, valuesOf(own, IN_FOLDER)[0] ?? '.');
  const at = own.findIndex(
    (word, index) => !/^(?:-|run$|run-script$)/.test(word) && !IN_FOLDER.test(own[index - 1] ?? ''),
  );
  // Only npm takes the flags that follow a script's name for its own.
  const isNpm = programOf(words[0]) === 'npm';
  if (own.slice(0, isNpm ? undefined : at + 1).some((word) => FOR_EACH.test(word)))
    return workspaceCall(lead, words, from);
  const name = unquote(own[at] ?? '').replace(/^t(?:st)?$/, 'test');
  const all = Object.keys(scriptsIn(folder));
  const names = all.includes(name)
    ? [name]
    : programOf(words[0]) === 'pnpm' && name.startsWith('/')
      ? scriptsMatching(name, all)
      : [];
  if (names.length === 0) return undefined;
  const args = words.slice(isNpm ? own.length + 2 : at + 2).filter((word) => word !== '--');
  return { kind: 'scripts', lead, words, scripts: names.map((one) => ({ folder, name: one, args })) };
}

function callAt(lead: Lead, words: readonly string[], folder: string): Call | undefined {
  const program = programOf(words[0]);
  const runner = RUNNER.exec(unquote(words[0]!))?.[1] as RunnerName | undefined;
  if (runner) return { kind: 'runner', runner, lead, words };
  if (
    (program === 'nyc' || program === 'c8') &&
    words.some((word) => /^(?:report|check-coverage)$/.test(word)) &&
    !words.slice(1).some(isProgram)
  )
    return { kind: 'coverage', tool: program, lead, words };
  if (PACKAGE_MANAGER.test(program) || (program === 'node' && words[1] === '--run'))
    return packageManagerCall(lead, words, folder);
  if (TASK_RUNNER.test(program)) return workspaceCall(lead, words, folder);
  if (!SCRIPT_RUNNER.test(program)) return undefined;
  const scripts = words.slice(1).flatMap((word) => {
    const [pattern = '', ...args] = unquote(word).split(' ');
    return scriptsMatching(pattern, Object.keys(scriptsIn(folder))).map((name) => ({
      folder,
      name,
      args: args.filter((arg) => arg !== '--'),
    }));
  });
  return { kind: 'scripts', lead, words, scripts };
}

/** Where the program starts that the first of these words starts. Any program may name one after `--`. */
function nextProgramIn(words: readonly string[]): number {
  if (ASSIGNMENT.test(words[0]!)) return 1;
  const isWrapper = WRAPPER.test(programOf(words[0])) || PACKAGE_MANAGER.test(programOf(words[0]));
  return words.findIndex((word, index) => index > 0 && (isWrapper || words[index - 1] === '--') && isProgram(word));
}

export function callOf(all: readonly string[], folder: string): Call {
  const lead: (readonly string[])[] = [];
  for (let words = all; words.length > 0;) {
    const call = ASSIGNMENT.test(words[0]!) ? undefined : callAt(lead, words, folder);
    if (call) return call;
    const next = nextProgramIn(words);
    if (next < 0) return { kind: 'other', lead, words };
    lead.push(words.slice(0, next));
    words = words.slice(next);
  }
  return { kind: 'other', lead, words: [] };
}

/** The command in a word of a program such as `concurrently` or `sh -c`. */
export function commandWithin(word: string, program: string): string | undefined {
  if (!/^["']/.test(word) || /^(?:echo|printf|grep)$/.test(program)) return undefined;
  return unquote(word).replace(/^(npm|pnpm|yarn):/, '$1 run ');
}

/** Each statement, with the folder that `cd` has led to and what it starts there. */
export function callsIn(script: string, start: string): { statement: Statement; folder: string; call: Call }[] {
  const folders = [start];
  return statementsOf(script).map((statement) => {
    const { operators, words } = statement;
    for (const operator of operators) {
      if (operator === '(') folders.push(folders.at(-1)!);
      if (operator === ')' && folders.length > 1) folders.pop();
    }
    const folder = folders.at(-1)!;
    if (words[0] === 'cd') folders[folders.length - 1] = resolve(folder, unquote(words[1] ?? '.'));
    return { statement, folder, call: callOf(words, folder) };
  });
}

/** A script with those that npm runs before and after it. */
export function withHooks({ folder, name, args }: ScriptCall): { name: string; text: string }[] {
  const scripts = scriptsIn(folder);
  return [`pre${name}`, name, `post${name}`]
    .filter((one) => Object.hasOwn(scripts, one))
    .map((one) => ({ name: one, text: [scripts[one], ...(one === name ? args : [])].join(' ') }));
}

/** Whether it starts a runner or a tool for coverage, however indirectly. */
export function leadsToTests(call: Call, folder: string, passed: readonly string[] = []): boolean {
  const anyIn = (script: string, start: string, through = passed): boolean =>
    callsIn(script, start).some((inner) => leadsToTests(inner.call, inner.folder, through));
  if (call.kind === 'runner' || call.kind === 'coverage') return true;
  if (call.kind === 'other')
    return call.words.slice(1).some((word) => anyIn(commandWithin(word, call.words[0]!) ?? '', folder));
  return call.scripts.some((script) => {
    const key = `${script.folder}\0${script.name}`;
    return !passed.includes(key) && withHooks(script).some(({ text }) => anyIn(text, script.folder, [...passed, key]));
  });
}

export function scriptLeadsToTests(script: ScriptCall): boolean {
  return leadsToTests({ kind: 'scripts', lead: [], words: [], scripts: [script] }, script.folder);
}
