import assert from 'node:assert/strict';
import { renameSync, rmSync, symlinkSync } from 'node:fs';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { createProject, until } from '../support/project.mjs';
import { failing, passing, testClass } from '../support/sources.mjs';

/** A new file that appears straight after a run may be that run's, and the third in a row is taken to be. */
const outlastEchoes = () => sleep(600);

function startWatching(context, files, args = []) {
  const project = createProject(files);
  const cli = project.start(['--watch', ...args]);
  context.after(() => cli.child.kill());
  /** The next run that has this in it. A save in two steps may cause a run in between. */
  async function runWith(pattern) {
    for (;;) {
      const text = await cli.waitFor(/q quit\n/);
      if (pattern.test(text))
        return { text, files: [...text.matchAll(/^\S (\S+\.test\.ts) \(/gm)].map(([, file]) => file).sort() };
    }
  }
  return { project, cli, runWith, press: (keys) => cli.child.stdin.write(keys) };
}

test('watch mode runs only the files that a change affects', async (context) => {
  const { project, runWith, press, cli } = startWatching(context, {
    'src/value.ts': 'export const value = 1;',
    'src/lazy.ts': 'export const lazy = 1;',
    'src/scanned.ts': 'console.log("scanned", 1);',
    'node_modules/scanner/index.js': 'exports.scan = (path) => import(path);',
    'scanned.test.ts': testClass(
      'ScanTest',
      "@Test async scans() { await require('scanner').scan(__dirname + '/src/scanned.ts'); }",
    ),
    'rows.csv': 'a\n',
    'static.test.ts': testClass('StaticTest', '@Test reads() { console.log("value", value); }', {
      imports: "import { value } from './src/value';",
    }),
    'dynamic.test.ts': testClass(
      'DynamicTest',
      '@Test async reads() { console.log("lazy", (await import(`./src/${String("lazy")}`)).lazy); }',
    ),
    'csv.test.ts': testClass('CsvTest', "@ParameterizedTest @CsvFileSource('./rows.csv') row(_: string) {}", {
      names: 'CsvFileSource, ParameterizedTest',
    }),
  });
  await runWith(/4 passed/);
  project.write({ 'src/scanned.ts': 'console.log("scanned", 2);' });
  assert.deepEqual((await runWith(/scanned 2/)).files, ['scanned.test.ts']);
  rmSync(project.path('scanned.test.ts'));

  project.write({ 'src/value.ts': 'export const value = ;' });
  assert.deepEqual((await runWith(/src\/value.ts:1[^]*SyntaxError/)).files, ['static.test.ts']);
  for (const value of [2, 3]) {
    project.write({ 'src/value.ts.tmp': `export const value = ${value};` });
    renameSync(project.path('src/value.ts.tmp'), project.path('src/value.ts'));
    assert.deepEqual((await runWith(new RegExp(`value ${value}`))).files, ['static.test.ts']);
  }
  project.write({ 'src/lazy.ts': 'export const lazy = 2;' });
  assert.deepEqual((await runWith(/lazy 2/)).files, ['dynamic.test.ts']);
  project.write({ 'rows.csv': 'a\nb\n' });
  assert.deepEqual((await runWith(/\[2\] b/)).files, ['csv.test.ts']);

  project.write({ 'new/new.test.ts': testClass('NewTest', '@Test runs() {}', { imports: "import './later';" }) });
  assert.deepEqual((await runWith(/Cannot find module '.\/later'/)).files, ['new/new.test.ts']);
  project.write({ 'new/later.ts': 'export {};' });
  assert.deepEqual((await runWith(/1 passed/)).files, ['new/new.test.ts']);

  rmSync(project.path('csv.test.ts'));
  rmSync(project.path('src/value.ts'));
  await runWith(/Cannot find module '.\/src\/value'/);
  press('a');
  assert.deepEqual((await runWith(/Running all/)).files, ['dynamic.test.ts', 'new/new.test.ts', 'static.test.ts']);
  press('q');
  assert.equal((await cli.finished).exitCode, 1);
});

test('watch mode obeys its keys, and follows the configuration through a broken state', async (context) => {
  const members = "@Test @Tag('db') saves() {} @Test fails() { assert.ok(process.env.MENDED); }";
  const { project, runWith, press, cli } = startWatching(context, {
    'a.test.ts': testClass('ATest', members, { names: 'Tag, Test' }),
    'b.test.ts': passing(),
    'mend.ts': "process.env.MENDED = 'yes';",
  });
  await runWith(/2 passed, 1 failed/);
  press('f');
  assert.match((await runWith(/Running the failed/)).text, /0 passed, 1 failed/);
  press('tdb\r');
  assert.match((await runWith(/Tag: db\./)).text, /saves\n[^]*1 passed, 0 failed[^]*Failing: 1 file/);
  press('t(\r');
  await runWith(/That filter cannot be used/);
  press('cnpassez\x7fs\r');
  assert.deepEqual((await runWith(/Name: passes\./)).files, ['b.test.ts']);
  press('c');
  await runWith(/2 passed, 1 failed/);

  project.write({ 'annot-test.config.ts': 'export default { stup: "mend.ts" };' });
  await runWith(/Did you mean 'setup'/);
  project.write({ 'annot-test.config.ts': 'export default { setup: "mend.ts" };' });
  await runWith(/3 passed, 0 failed/);
  press('q');
  assert.equal((await cli.finished).exitCode, 0);
});

test('with --typecheck, a type error in a file that no test imports is found and remembered', async (context) => {
  const compiler = {
    'node_modules/typescript/package.json': '{ "bin": { "tsc": "tsc.js" } }',
    'node_modules/typescript/tsc.js':
      "if (require('fs').existsSync('bad.ts')) console.log('bad.ts(1,1): error TS1: wrong');",
  };
  const { project, runWith, press, cli } = startWatching(context, { ...compiler, 'a.test.ts': passing() }, [
    '--typecheck',
  ]);
  await runWith(/1 passed, 0 failed/);
  project.write({ 'bad.ts': 'export {};' });
  await runWith(/TS1: wrong[^]*Failing: 1 file/);
  press('q');
  assert.equal((await cli.finished).exitCode, 1);
});

test('when the only failing file is deleted, watch mode says that none fails', async (context) => {
  const { project, runWith } = startWatching(context, { 'a.test.ts': passing(), 'b.test.ts': failing() });
  await runWith(/Failing: 1 file/);
  rmSync(project.path('b.test.ts'));
  await runWith(/Waiting for changes.\n/);
});

test(
  'a new manual mock takes effect, and so does a link that points elsewhere',
  { skip: process.platform === 'win32' },
  async (context) => {
    const { project, runWith } = startWatching(context, {
      'mail.ts': "export const kind = 'real';",
      'other.ts': "export const kind = 'other';",
      'third.ts': "export const kind = 'third';",
      'a.test.ts': "import { kind } from './mail'; jest.mock('./mail'); it('a', () => console.log('got', kind));",
    });
    await runWith(/got real/);
    project.write({ '__mocks__/mail.ts': "export const kind = 'fake';" });
    await runWith(/got fake/);
    await outlastEchoes();
    symlinkSync('other.ts', project.path('current.ts'));
    project.write({ '__mocks__/mail.ts': "export * from '../current';" });
    await runWith(/got other/);
    await outlastEchoes();
    symlinkSync('third.ts', project.path('next'));
    renameSync(project.path('next'), project.path('current.ts'));
    assert.deepEqual((await runWith(/got third/)).files, ['a.test.ts']);
  },
);

test('it comes to rest whatever the tests and the reporters write, and follows the next edit', async (context) => {
  const sourceOf = (word) => `import fs from 'node:fs';
    it('writes', () => {
      require('./count.json'), require('./made');
      fs.writeFileSync('count.json', String(Math.random()));
      fs.writeFileSync('made.js', '// ' + Math.random());
      fs.writeFileSync('.env', 'A=1');
      fs.writeFileSync(fs.mkdtempSync('app-') + '/package.json', '{}');
      fs.appendFileSync('runs.txt', '${word} ');
      throw new Error('${word}');
    });`;
  const files = { 'count.json': '0', 'made.js': '', 'a.test.ts': sourceOf('first') };
  const { project, cli } = startWatching(context, files, ['-r', 'dot', '-r', 'json=events.json']);
  await cli.waitFor(/Each run seems to write/);
  project.write({ 'a.test.ts': sourceOf('second') });
  await cli.waitFor(/Changed: a\.test\.ts[^]*q quit/);
  assert.match(project.read('runs.txt'), /^(first ){1,4}second $/);
});

test('an edit made during a run is followed, however many runs in a row get one', async (context) => {
  const { project, cli, runWith } = startWatching(context, {
    'value.ts': 'export const value = 0;',
    'a.test.ts': `import fs from 'node:fs'; import { value } from './value';
      it('waits', async () => {
        fs.writeFileSync('started-' + value, '');
        while (value < 5 && !fs.existsSync('go-' + value)) await new Promise((done) => setTimeout(done, 5));
        console.log('saw', value);
      }, 60_000);`,
  });
  for (let value = 0; value < 5; value++) {
    await until(() => project.exists(`started-${value}`));
    project.write({ 'value.ts': `export const value = ${value + 1};`, [`go-${value}`]: '' });
  }
  await runWith(/saw 5/);
  cli.child.stdin.write('q');
  assert.doesNotMatch((await cli.finished).output, /seems to write/);
});
