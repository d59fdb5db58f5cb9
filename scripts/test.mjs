// Runs the project's tests with node:test. Arguments narrow them to the files whose path holds one of them,
// and those after --except leave files out.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, resolve, sep } from 'node:path';

const root = resolve(import.meta.dirname, '..');
const args = process.argv.slice(2);
const unwanted = args.includes('--except') ? args.splice(args.indexOf('--except')).slice(1) : [];
// Real installs are slow and need the registry, so they run only when asked for, as CI does.
if (args.length === 0) unwanted.push('package/install');
const holdsAny = (file, parts) => parts.some((part) => file.includes(part));
const files = readdirSync(join(root, 'test'), { recursive: true })
  .map((file) => `test/${file.replaceAll(sep, '/')}`)
  .filter(
    (file) => file.endsWith('.test.mjs') && (args.length === 0 || holdsAny(file, args)) && !holdsAny(file, unwanted),
  )
  .sort();

if (files.length === 0) {
  console.error(`No test file matches ${args.join(', ')}.`);
  process.exit(2);
}

const flags = ['--test', '--test-reporter=spec', `--test-concurrency=${availableParallelism()}`];
process.exit(spawnSync(process.execPath, [...flags, ...files], { cwd: root, stdio: 'inherit' }).status ?? 1);
