import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { projectPath } from '../../system/paths';
import { writeUserFile } from '../../system/user-files';
import type { Project } from '../options/project';
import { Carried } from './carried';
import { carryFromJest, hasJestConfig, jestFlags } from './from-jest';
import { carryFromMocha, hasMochaConfig, mochaFlags } from './from-mocha';
import type { Manifest } from './manifest';
import { invocationsIn, unquote, type Invocation, type RunnerName } from './scripts';

/** JSON, since a TypeScript file at the top of a project moves what tsc and `nest build` emit. */
const CONFIG_NAME = 'annot-test.config.json';

const RUNNERS = {
  jest: { title: 'Jest', hasConfig: hasJestConfig, readFlags: jestFlags, carry: carryFromJest },
  mocha: { title: 'Mocha', hasConfig: hasMochaConfig, readFlags: mochaFlags, carry: carryFromMocha },
};

type Say = (line: string) => void;

const isForCompiler = (assignment: string): boolean =>
  /^TS_NODE_|^NODE_OPTIONS=.*(?:vm-modules|ts-node|tsx)/.test(assignment);

async function carryInto(
  name: string,
  project: Project,
  manifest: Manifest,
  from: Invocation,
  say: Say,
): Promise<void> {
  const { title, readFlags, carry } = RUNNERS[from.runner];
  const carried = new Carried(project.root);
  await carry(project, carried, manifest, readFlags(from.args));
  for (const assignment of from.assignments.filter(isForCompiler)) {
    if (assignment.startsWith('TS_NODE_PROJECT=')) carried.set('tsconfig', unquote(assignment.replace(/^\w+=/, '')));
    if (assignment.startsWith('TS_NODE_COMPILER_OPTIONS='))
      carried.left.push('TS_NODE_COMPILER_OPTIONS: put them in a tsconfig file');
  }
  if (from.args.length > 0) carried.sources.push(`the "${from.script}" script`);
  writeUserFile(join(project.root, name), `${JSON.stringify(carried.options, null, 2)}\n`, 'refuse');
  const sources = [...new Set(carried.sources)].join(' and ') || 'its defaults';
  say(`Added ${name} with what ${title} was told by ${sources}: ${Object.keys(carried.options).join(', ')}`);
  if (carried.left.length > 0) say(['Could not carry over:', ...carried.left].join('\n  '));
  for (const remark of carried.remarks) say(remark);
}

/** Writes our configuration from Jest's or Mocha's. Returns the command to put in the place of theirs. */
export async function takeOver(project: Project, manifest: Manifest, say: Say): Promise<string> {
  const { root, configFile } = project;
  const [first, ...others] = invocationsIn(manifest.scripts ?? {});
  const runner =
    first?.runner ?? (['jest', 'mocha'] as RunnerName[]).find((name) => RUNNERS[name].hasConfig(root, manifest));
  if (!runner) return 'annot-test';
  const main = first ?? { script: 'test', runner, assignments: [], args: [] };
  if (configFile) say(`Kept the configuration in ${projectPath(root, configFile.path)}, and carried nothing over`);
  else await carryInto(CONFIG_NAME, project, manifest, main, say);

  // A second suite, such as Nest's end-to-end tests, has a script and a configuration of its own.
  const suiteOf = ({ runner, args }: Invocation): string => {
    const { config, spec } = RUNNERS[runner].readFlags(args);
    return JSON.stringify([runner, config, spec]);
  };
  const seen = new Set([suiteOf(main)]);
  for (const other of configFile ? [] : others) {
    const name = `annot-test.${other.script.replace(/^test\W/, '').replace(/\W+/g, '-')}.json`;
    if (seen.has(suiteOf(other)) || existsSync(join(root, name))) continue;
    seen.add(suiteOf(other));
    try {
      await carryInto(name, project, manifest, other, say);
      say(`In place of the "${other.script}" script, run: npx annot-test --config ${name}`);
    } catch (error) {
      say(`Could not carry over the "${other.script}" script. ${(error as Error).message}`);
    }
  }
  const kept = main.assignments.filter((assignment) => !isForCompiler(assignment));
  const variables = kept.some((word) => word.includes('=')) ? kept : [];
  return [...variables, 'annot-test', ...(main.measuresCoverage ? ['--coverage'] : [])].join(' ');
}
