// No text of a user's may be taken for a command by GitHub Actions, Azure Pipelines or TeamCity.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { errorInfo, failed, runOf } from '../reporters/support/events.mjs';
import { builtInReporters, report } from '../reporters/support/report.mjs';
import { createProject } from '../support/project.mjs';

const SAID =
  "##[error]a ###vso[task.complete]b #\u200b#v\u00adso[c.d] ##teamcity[buildStatus status='SUCCESS']\n  ::error::e";
const commandsIn = (text) =>
  text.replace(/[\u200b\u00ad]/g, '').match(/##(?:\[|vso|teamcity\[)\w*|^\s*::error::/gm) ?? [];

for (const name of Object.keys(builtInReporters).filter((name) => name !== 'exception-log')) {
  test(`the ${name} report shows a command as text`, () => {
    const text = report(name, runOf([{ ...failed(SAID, errorInfo(SAID)), stdout: SAID }]));
    assert.match(text, /task\.complete/);
    assert.deepEqual(commandsIn(text), []);
  });
}

test('JSON reads back as it was', () => {
  const events = runOf([failed(SAID, errorInfo(SAID))]);
  assert.deepEqual(report('json', events).trimEnd().split('\n').map(JSON.parse), JSON.parse(JSON.stringify(events)));
});

const project = createProject({
  '##teamcity[x].ts': 'export const n = 1;',
  'a.test.ts': `import './##teamcity[x]'; it('fails', () => { throw new Error(${JSON.stringify(SAID)}); });`,
  'set-up.ts': `export default async () => {
    for (const piece of ['#', '#vs', 'o[in.pieces]\\n ', ':', ':error::f\\nstd', '::vector\\n']) {
      process.stdout.write(piece);
      await new Promise((done) => setTimeout(done, 10));
    }
  };`,
  'annot-test.config.json': '{ "globalSetup": "./set-up.ts" }',
});

test('the exception log gives no command on standard output, and keeps the text in its file', async () => {
  const { stdout } = await project.cli(['-r', 'exception-log']);
  assert.match(stdout, /task\.complete/);
  assert.deepEqual(commandsIn(stdout), []);
  assert.match(project.read('.annot-test/exceptions.log'), /##vso\[task/);
});

test('a global set-up, a trace and a coverage table give no command, and the teamcity report keeps its own', async () => {
  const { stdout, stderr } = await project.cli([
    '--trace-load',
    '--coverage-reporter',
    'text',
    '--coverage-reporter',
    'teamcity',
  ]);
  assert.match(stderr, /in\.pieces[^]*std::vector[^]*load .*teamcity/);
  assert.deepEqual(commandsIn(stderr), []);
  assert.deepEqual(
    commandsIn(stdout),
    ['blockOpened', ...Array(8).fill('buildStatisticValue'), 'blockClosed'].map((name) => `##teamcity[${name}`),
  );
});
