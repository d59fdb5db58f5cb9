// Runs the project's tests with node:test. Arguments narrow them to the files whose path holds one of them.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, resolve, sep } from 'node:path';

const root = resolve(import.meta.dirname, '..');
const wanted = process.argv.slice(2);
const files = readdirSync(join(root, 'test'), { recursive: true })
  .map((file) => `test/${file.replaceAll(sep, '/')}`)
  .filter((file) => file.endsWith('.test.mjs') && (wanted.length === 0 || wanted.some((part) => file.includes(part))))
  .sort();

if (files.length === 0) {
  console.error(`No test file matches ${wanted.join(', ')}.`);
  process.exit(2);
}

const flags = ['--test', '--test-reporter=spec', `--test-concurrency=${availableParallelism()}`];
// Reading extra certificates would triple the start-up of each of the many processes, and no test uses the network.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: '' };
process.exit(spawnSync(process.execPath, [...flags, ...files], { cwd: root, env, stdio: 'inherit' }).status ?? 1);
