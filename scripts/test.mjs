// Runs the project's tests with node:test. Arguments narrow them to the files whose path holds one of them,
// and those after --except leave files out. ANNOT_TEST_NODES lists other Nodes' programs, as PATH lists folders: each
// file then runs on one of them or on this one.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { delimiter, dirname, join, resolve, sep } from 'node:path';
import { crc32 } from 'node:zlib';

/** These rest on what changes from one version of Node to the next, so they run on each. */
const ON_EVERY_NODE = [
  'isolation/between-files',
  'loading/children',
  'loading/like-node',
  'loading/warnings',
  'loading/wasm',
  'sandbox/',
  'slips/output',
  '-kinds.test',
];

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
const { ANNOT_TEST_NODES = '', ...env } = process.env;
const nodes = [process.execPath, ...ANNOT_TEST_NODES.split(delimiter).filter(Boolean)];
const pathName = Object.keys(env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH';

for (const [index, node] of nodes.entries()) {
  // By its name, so that a file stays on its Node when others are added.
  const own = files.filter((file) => holdsAny(file, ON_EVERY_NODE) || crc32(file) % nodes.length === index);
  if (own.length === 0) continue;
  const options = { cwd: root, env: { ...env, [pathName]: dirname(node) + delimiter + env[pathName] } };
  if (nodes.length > 1) console.log(`${own.length} files on Node ${spawnSync(node, ['--version']).stdout}`.trim());
  if (spawnSync(node, [...flags, ...own], { ...options, stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}
