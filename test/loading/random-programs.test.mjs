// SEEDS=1000-3000 runs other programs, and more of them.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { createProject, start } from '../support/project.mjs';
import { randomProgram } from './support/random-programs.mjs';
import { inFolder } from './support/situations.mjs';
import { buildWithTsc } from './support/tsc.mjs';

const [first, last] = (process.env.SEEDS ?? '1-30').split('-').map(Number);
const seeds = Array.from({ length: last - first + 1 }, (_, index) => first + index);

async function observe(side, folders) {
  const script = join(import.meta.dirname, 'support/observe-programs.mjs');
  const { stdout, exitCode, output } = await start(process.execPath, [script, side, ...folders]).finished;
  assert.equal(exitCode, 0, output);
  return JSON.parse(stdout);
}

test('random programs see under the loader what they see when tsc builds them and Node runs them', async (context) => {
  const project = createProject(Object.assign({}, ...seeds.map((seed) => inFolder(seed, randomProgram(seed)))));
  const folders = seeds.map((seed) => project.path(String(seed)));
  const ours = await observe('ours', folders);
  folders.forEach(buildWithTsc);
  const judged = await observe('node', folders);

  const loaded = judged.filter((seen) => !seen.at(-1).startsWith('loading throws'));
  assert.ok(loaded.length > seeds.length / 2, 'Most programs must run to their end, or they test little.');
  const differing = seeds.filter((_, index) => String(ours[index]) !== String(judged[index]));
  for (const seed of differing) {
    const [actual, expected] = [ours, judged].map((results) => results[seed - first]);
    const at = Math.max(
      0,
      expected.findIndex((line, index) => line !== actual[index]),
    );
    context.diagnostic(`seed ${seed}, after "${expected[at - 1]}": Node: ${expected[at]}; ours: ${actual[at]}`);
  }
  assert.deepEqual(differing, []);
});
