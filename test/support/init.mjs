// Projects of other runners, after `init`.
import assert from 'node:assert/strict';
import { createProject } from './project.mjs';

export const passing = `it('a', () => {});`;
export const failing = `it('a', () => { throw new Error('it ran'); });`;

/** `scripts` may be the text of the "test" script alone. */
export function manifest(scripts, more = {}) {
  return {
    'package.json': JSON.stringify({ scripts: typeof scripts === 'string' ? { test: scripts } : scripts, ...more }),
  };
}

export const configOf = (project, name = 'annot-test.config.json') => JSON.parse(project.read(name));

/** `left` names what init could not carry over, without the reasons. */
export async function initialized(files, options) {
  const project = createProject(files, options);
  const { exitCode, stdout, output } = await project.cli(['init']);
  assert.equal(exitCode, 0, output);
  const { scripts } = configOf(project, 'package.json');
  const config = project.exists('annot-test.config.json') ? configOf(project) : undefined;
  const left = [...stdout.matchAll(/^ {2}(.*?): /gm)].map(([, what]) => what);
  return { project, stdout, scripts, script: scripts['test:annot'], config, left };
}
