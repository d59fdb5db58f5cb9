import assert from 'node:assert/strict';
import { chmodSync } from 'node:fs';
import { test } from 'node:test';
import { manifest, passing } from '../support/init.mjs';
import { cli, createProject } from '../support/project.mjs';

/** Each reports, as the real one would, that the tests named in RAN passed. */
const runners = {
  'annot-test': `require(${JSON.stringify(cli)});`,
  jest: `const file = process.argv.find((arg) => arg.startsWith('--outputFile=')).slice(13);
    const assertionResults = process.env.RAN.split(',').map((title) => ({ ancestorTitles: ['d'], title, status: 'passed' }));
    require('fs').writeFileSync(file, JSON.stringify({ testResults: [{ name: process.cwd() + '/a.test.js', assertionResults }] }));`,
  mocha: `const after = (flag) => process.argv[process.argv.indexOf(flag) + 1];
    const runner = new (require('events'))();
    new (require(after('--reporter')))(runner, { reporterOptions: Object.fromEntries([after('--reporter-option').split('=')]) });
    for (const title of process.env.RAN.split(',')) runner.emit('pass', { file: process.cwd() + '/test/b.js', fullTitle: () => title });
    runner.emit('end');`,
};

function verify(files) {
  const programs = Object.entries(runners).map(([name, code]) => [
    `node_modules/.bin/${name}`,
    `#!/usr/bin/env node\n${code}`,
  ]);
  const project = createProject({ ...files, ...Object.fromEntries(programs) });
  for (const [path] of programs) chmodSync(project.path(path), 0o755);
  return project.cli(['init', '--verify']);
}

const options = { skip: process.platform === 'win32' && 'its scripts are for sh' };

test('--verify follows every run of both scripts, and passes if they agree', options, async () => {
  const { exitCode, stdout } = await verify({
    ...manifest({ test: 'RAN=a jest a.test && RAN=a npm run more', more: 'mocha' }),
    'a.test.js': `describe('d', () => { ${passing} it.skip('b', () => {}); });`,
    'test/b.js': passing,
  });
  assert.match(
    stdout,
    /2 passed, 0 failed, 0 skipped; exit code 0; [\d.]+ s\n.*\n {2}2 passed, 0 failed, 1 skipped.*\nNo difference/,
  );
  assert.equal(exitCode, 0);
});

test('--verify names each test that differs, and the exit codes', options, async () => {
  const { exitCode, stdout } = await verify({
    ...manifest('RAN=same,breaks,gone jest'),
    'a.test.js': `describe('d', () => { it('same', () => {}); it('breaks', () => { throw 1; }); it('new', () => {}); });`,
  });
  assert.deepEqual(stdout.trimEnd().split('\n').slice(-5), [
    '4 differences:',
    '  The exit code was 0 before, and is 1 now',
    '  a.test.js › d breaks: passed before, failed now',
    '  a.test.js › d gone: passed before, did not run now',
    '  a.test.js › d new: did not run before, passed now',
  ]);
  assert.equal(exitCode, 1);
});

test('--verify proves nothing where the old script gives no results, or there is none', options, async () => {
  const unread = await verify({ ...manifest('node -e 0'), 'a.test.js': passing });
  const absent = await verify({ 'a.test.js': passing });
  assert.match(unread.stdout, /The tests cannot be compared/);
  assert.match(absent.stderr, /nothing to compare/);
  assert.deepEqual([unread.exitCode, absent.exitCode], [1, 2]);
});

test('--verify says how little two scripts prove that both fail', options, async () => {
  const { stdout } = await verify({
    ...manifest('RAN=a jest && node -e "process.exit(1)"'),
    'a.test.js': `describe('d', () => { ${passing} });`,
  });
  assert.match(stdout, /No difference.*\nBut both scripts failed/);
});
