import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../support/project.mjs';

test("Jest's globals are carried over where JSON can hold them, and else listed", async () => {
  const project = createProject({
    'package.json': JSON.stringify({ scripts: { test: 'jest' }, devDependencies: { jest: '30' } }),
    'jest.config.js': "module.exports = { globals: { __DEV__: true, LIMITS: { most: 'three' }, PATTERN: /a/ } };",
    'a.test.js': "it('sees them', () => expect([__DEV__, LIMITS]).toEqual([true, { most: 'three' }]));",
  });
  assert.match((await project.cli(['init'])).stdout, /globals: set PATTERN on globalThis/);
  assert.equal((await project.run()).summary, '1 passed, 0 failed, 0 skipped');
});
