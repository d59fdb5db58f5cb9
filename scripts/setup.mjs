// Installs and builds whatever a fresh or updated clone lacks, so that `npm start`, `npm test` and `npm pack` need no
// earlier step. With --keep-installed, for a call from within `npm install`, only a clone with no packages gets them.
import { execFileSync, execSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';

const root = resolve(import.meta.dirname, '..');
const changedAt = (file) => statSync(join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
// Progress goes to standard error, which keeps the output of `npm run example` clean.
const options = { cwd: root, stdio: ['ignore', 2, 2] };

const lacksPackages = process.argv.includes('--keep-installed')
  ? changedAt('node_modules/esbuild') === 0
  : changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json');
if (lacksPackages) {
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund --no-dry-run', options);
}
execFileSync(process.execPath, ['scripts/build.mjs', '--if-stale'], options);
