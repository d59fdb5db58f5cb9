// Writes a small project to a temporary folder and drives the real CLI on it.
import { spawn } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

export const repository = resolve(import.meta.dirname, '../..');
export const cli = join(repository, 'bin/annot-test.js');

const scratch = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'annot-test-')));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));

export const tsconfig = (compilerOptions, rest = {}) => JSON.stringify({ compilerOptions, ...rest });

/** The files that choose each decorator dialect. */
export const dialects = {
  standard: {},
  legacy: { 'tsconfig.json': tsconfig({ target: 'es2022', experimentalDecorators: true }) },
};

/** The environment of a plain terminal-less run, whatever machine the tests are on. */
export function plainEnv(extra = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(CI|GITHUB_.*|GITLAB_CI|FORCE_COLOR|NO_COLOR|NODE_TEST_CONTEXT|NODE_EXTRA_CA_CERTS)$/.test(name),
  );
  // Some CI services are known by other variables.
  return { ...Object.fromEntries(inherited), CI: 'false', ...extra };
}

/** Starts a program. `finished` gives its exit code and output; `waitFor` resolves once the output matches. */
export function start(command, args, { cwd, env } = {}) {
  const child = spawn(command, args, { cwd, env: plainEnv(env) });
  const seen = { stdout: '', stderr: '', output: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      seen[stream] += text;
      seen.output += text;
    });
  }
  const finished = new Promise((done, fail) => {
    child.on('error', fail).on('close', (exitCode, signal) => done({ ...seen, exitCode, signal }));
  });
  let searchedTo = 0;
  async function waitFor(pattern) {
    const match = await until(
      () => pattern.exec(seen.output.slice(searchedTo)),
      () => `${pattern} in:\n${seen.output.slice(searchedTo)}`,
    );
    const text = seen.output.slice(searchedTo, searchedTo + match.index + match[0].length);
    searchedTo += text.length;
    return text;
  }
  return { child, finished, waitFor };
}

export async function until(probe, describe = () => String(probe)) {
  const deadline = Date.now() + 60_000;
  while (Date.now() < deadline) {
    const found = probe();
    if (found) return found;
    await new Promise((done) => setTimeout(done, 20));
  }
  throw new Error(`Gave up waiting for ${describe()}`);
}

function withResults(outcome, events) {
  const results = events.filter((event) => event.type === 'test-finished');
  function resultOf(name) {
    const found = results.filter(({ test }) => test.name === name || test.id.endsWith(`::${name}`));
    if (found.length !== 1) throw new Error(`${found.length} results are named ${name}:\n${outcome.output}`);
    return found[0];
  }
  return {
    ...outcome,
    events,
    results,
    resultOf,
    errorsOf: (name) => resultOf(name).errors.map((error) => error.message),
    names: results.map(({ test }) => test.name),
    statuses: Object.fromEntries(results.map(({ test, status }) => [test.name, status])),
    summary: outcome.stdout.trimEnd().split('\n').at(-1),
  };
}

/** `packages` are linked from this repository's node_modules; 'annot-test' links the repository itself. */
export function createProject(files, { packages = [] } = {}) {
  const root = fs.mkdtempSync(join(scratch, 'project-'));
  const project = {
    root,
    path: (file) => join(root, file),
    exists: (file) => fs.existsSync(join(root, file)),
    read: (file) => fs.readFileSync(join(root, file), 'utf8'),
    write(more) {
      for (const [file, content] of Object.entries(more)) {
        fs.mkdirSync(dirname(join(root, file)), { recursive: true });
        fs.writeFileSync(join(root, file), content);
      }
    },
    link(file, target) {
      fs.mkdirSync(dirname(join(root, file)), { recursive: true });
      fs.symlinkSync(resolve(root, target), join(root, file), 'junction');
    },
    start: (args = [], options = {}) => start(process.execPath, [cli, ...args], { cwd: root, ...options }),
    /** Runs the CLI with exactly these arguments. */
    cli: (args, options) => project.start(args, options).finished,
    /** Runs the CLI, and also reads back the events. */
    async run(args = [], options = {}) {
      const eventFile = join(fs.mkdtempSync(join(scratch, 'events-')), 'events.jsonl');
      const outcome = await project.cli([...args, '-r', `json=${eventFile}`], options);
      const lines = fs.existsSync(eventFile) ? fs.readFileSync(eventFile, 'utf8').trimEnd().split('\n') : [];
      return { ...withResults(outcome, lines.map(JSON.parse)), project };
    },
  };
  project.write({ 'package.json': '{ "name": "fixture" }', ...files });
  for (const name of packages) {
    project.link(`node_modules/${name}`, name === 'annot-test' ? repository : join(repository, 'node_modules', name));
  }
  return project;
}

export function runProject(files, args = [], { packages, ...options } = {}) {
  return createProject(files, { packages }).run(args, options);
}
