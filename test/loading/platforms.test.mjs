// What depends only on how paths are written can be tried for Windows on any system.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createLoader } from '../../dist/runner.js';
import { repository } from '../support/project.mjs';

const asOnWindows = createLoader({
  root: repository,
  source: (id) => (id === 'node:path' ? "export = require('node:path/win32');" : undefined),
});

test("on Windows, a path from the root has forward slashes, whatever the case of the drive's letter", async () => {
  const { projectPath } = await asOnWindows.load('./src/system/paths.ts');
  const paths = ['C:\\shop\\test\\a.ts', 'c:\\Shop\\test\\a.ts', 'C:\\shop-2\\a.ts', 'D:\\a.ts'];
  assert.deepEqual(
    paths.map((path) => projectPath('C:\\shop', path)),
    ['test/a.ts', 'test/a.ts', '../shop-2/a.ts', 'D:/a.ts'],
  );
});

test('on Windows, a file is traced to its package', async () => {
  const { isPackageCode, packageHolding } = await asOnWindows.load('./src/system/files.ts');
  const folder = 'C:\\shop\\node_modules\\a\\node_modules\\@scope\\b';
  assert.deepEqual(packageHolding(`${folder}\\lib\\index.js`), { name: '@scope/b', folder });
  const paths = [`${folder}\\bin\\run`, `${folder}\\index.ts`, 'C:\\my_node_modules\\a.js'];
  assert.deepEqual(paths.map(isPackageCode), [true, false, false]);
});

test('conditions are read from NODE_OPTIONS past a quoted path with spaces and backslashes', async () => {
  const { conditionsOf } = await asOnWindows.load('./src/loader/resolve/conditions.ts');
  const options = '--require "C:\\\\Program Files\\\\-C x.js" -C "my own" --no-addons';
  assert.deepEqual(conditionsOf(['--conditions=test'], options), ['node', 'module-sync', 'my own', 'test']);
});
