// Installs and builds whatever a fresh or updated clone lacks, so that `npm start` and `npm test` need no earlier step.
import { execFileSync, execSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';

const root = resolve(import.meta.dirname, '..');
const changedAt = (file) => statSync(join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
// Progress goes to standard error, which keeps the output of `npm run example` clean.
const options = { cwd: root, stdio: ['ignore', 2, 2] };

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', options);
}
execFileSync(process.execPath, ['scripts/build.mjs', '--if-stale'], options);
