import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { test } from 'node:test';
import { initialized, manifest } from '../support/init.mjs';
import { cli, createProject, start } from '../support/project.mjs';
import { onWindows, whereCaseIsIgnored } from './support.mjs';

const passing = "import { sign } from '../../src/sign'; it('signs', () => { sign(1); });";
const shop = () =>
  createProject({
    'src/sign.ts': 'export function sign(n: number) {\n  if (n > 0) return 1;\n  return -1;\n}\n',
    'test/unit/a.test.ts': passing,
    'test/unit/latest.ts': passing,
    'test/slow/b.test.ts': passing,
    'test/(old)/c.test.ts': passing,
  });

async function filesOf(project, config, ...args) {
  project.write({ 'annot-test.config.json': JSON.stringify(config) });
  const { stdout, stderr } = await project.cli(['list', '--files-only', ...args]);
  return stderr ? [stderr] : stdout.trim().split('\n').slice(0, -1);
}

test('globs may have backslashes, which still escape a bracket among forward slashes', onWindows, async () => {
  const project = shop();
  assert.deepEqual(await filesOf(project, { include: ['.\\test\\{unit,none}\\*.test.ts'] }), ['test/unit/a.test.ts']);
  assert.deepEqual(await filesOf(project, { exclude: ['test/\\(old\\)/*'] }, '--exclude', '**\\slow\\**'), [
    'test/unit/a.test.ts',
  ]);
});

test('so may the patterns of projects', onWindows, async () => {
  const project = createProject({ 'packages/cart/a.test.ts': '', 'packages/old/b.test.ts': '' });
  const files = await filesOf(project, { projects: ['packages\\*', '!packages\\old'] });
  assert.match(files.join(), /^[^,]*packages\/cart\/a\.test\.ts$/);
});

test('a name in a glob may have another case, and one with a wildcard may not', whereCaseIsIgnored, async () => {
  const config = { include: ['TEST/Unit/*.test.ts', '**/SLOW/*', '**/*Test.ts'] };
  const project = shop();
  assert.deepEqual(await filesOf(project, config), ['test/slow/b.test.ts', 'test/unit/a.test.ts']);
  assert.deepEqual(await filesOf(project, { exclude: ['**/Slow', 'Test/UNIT'] }), ['test/(old)/c.test.ts']);
});

test(
  'a run takes paths with a drive, in any case, with a line or an id, and reports real ones',
  onWindows,
  async () => {
    const project = shop();
    project.write({ 'test/unit/a.test.ts': `${passing}\nit('fails', () => { throw new Error('no'); });` });
    const args = [
      `${project.path('TEST/unit/A.test.ts').toLowerCase()}:2`,
      `${project.path('test/slow/b.test.ts')}::signs`,
      ...['--coverage', '--coverage-include', 'SRC\\**', '-r', `json=${project.path('out/run.jsonl')}`],
    ];
    const run = await start(process.execPath, [cli.toLowerCase(), ...args], { cwd: project.root.toLowerCase() })
      .finished;
    const events = project.read('out/run.jsonl').trim().split('\n').map(JSON.parse);
    const results = events.filter(({ type }) => type === 'test-finished');
    assert.deepEqual(
      results
        .map(({ test, errors }) => [test.id, ...errors.flatMap(({ frames }) => frames.map(({ file }) => file))])
        .sort(),
      [['test/slow/b.test.ts::signs'], ['test/unit/a.test.ts::fails', 'test/unit/a.test.ts']],
      run.output,
    );
    assert.match(project.read('coverage/lcov.info'), /SF:src.sign\.ts[^]*DA:2,1\s+DA:3,0/);
  },
);

test('a report replaces a file that another program has open, and NUL takes one', onWindows, async (t) => {
  const project = shop();
  await project.cli(['--junit', 'junit.xml', 'test/slow']);
  const reader = fs.openSync(project.path('junit.xml'), 'r');
  t.after(() => fs.closeSync(reader));
  const run = await project.cli(['--junit', 'junit.xml', '-r', 'json=NUL', 'test/unit']);
  assert.equal(run.exitCode, 0, run.output);
  assert.match(project.read('junit.xml'), /test\/unit\/a\.test\.ts/);
  assert.deepEqual(
    fs.readdirSync(project.root).filter((name) => /nul|\.tmp$/i.test(name)),
    [],
  );
});

test(
  'the commands to run tests again work in a batch file, and hold nothing that PowerShell reads',
  onWindows,
  async () => {
    const titles = ['weighs 1.5 kg', 'costs $5 or 5%', 'says "hi" & `bye`!', 'a,b', 'a|b', 'ends in \\', 'at @2E'];
    const fails = (title) => `it(${JSON.stringify(title)}, () => { throw new Error('no'); });`;
    const project = createProject({ '$id.test.ts': `${titles.map(fails).join('\n')} it('passes', () => {});` });
    const { stdout } = await project.cli([]);
    const words = Array.from(stdout.matchAll(/Run again: npx annot-test (.*)/g), ([, word]) => word);
    for (const word of words) assert.match(word, /^"[^"$`%!&|]+"$/);
    project.write({ 'again.cmd': `@node "${cli}" -r json=again.jsonl ${words.join(' ')}\r\n` });
    await start('cmd.exe', ['/d', '/c', 'again.cmd'], { cwd: project.root }).finished;
    const events = project.read('again.jsonl').trim().split('\n').map(JSON.parse);
    assert.deepEqual(
      events.flatMap(({ type, test }) => (type === 'test-finished' ? test.name : [])),
      titles,
    );
  },
);

test("init turns the backslashes of Jest's and Mocha's patterns into slashes", onWindows, async () => {
  const files = { 'test/unit/a.test.js': '', 'test/slow/b.test.js': '' };
  const jest = {
    testMatch: ['<rootDir>\\test\\**\\*.test.js'],
    testPathIgnorePatterns: ['\\\\slow\\\\', '<rootDir>\\test\\data', 'v\\d+\\.js', 'n\\d\\.js'],
  };
  const { config } = await initialized({ ...files, ...manifest('jest', { jest }) });
  assert.equal([config.include].flat()[0], 'test/**/*.test.js');
  assert.deepEqual(config.exclude, ['regex:/slow/', 'regex:^/test/data', 'regex:v\\d+\\.js', 'regex:n\\d\\.js']);
  const fromMocha = await initialized({ ...files, ...manifest('mocha', { mocha: { spec: 'test\\unit\\*.js' } }) });
  assert.equal([fromMocha.config.include].flat()[0], 'test/unit/*.js');
});
