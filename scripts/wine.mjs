// Sets up a Windows node.exe under Wine, on Linux for x86-64. Run by itself, it only installs.
import { execFileSync, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { homedir } from 'node:os';
import { basename, join, resolve } from 'node:path';

const root = resolve(import.meta.dirname, '..');
const folder = join(process.env.ANNOT_TEST_TOOLS ?? join(homedir(), '.cache/annot-test-tools'), 'wine');
const prefix = join(folder, 'prefix');

export const windowsPath = (path) => `Z:${path.replaceAll('/', '\\')}`;

export const wineEnv = {
  ...process.env,
  WINEPREFIX: prefix,
  WINEPATH: windowsPath(join(folder, 'node')),
  WINEDEBUG: '-all',
  // Otherwise Wine offers to download .NET and a browser.
  WINEDLLOVERRIDES: 'mscoree,mshtml=',
  LC_ALL: 'C.UTF-8',
};

function run(command, ...args) {
  const options = { cwd: folder, env: wineEnv, stdio: ['ignore', 'ignore', 'pipe'], timeout: 240_000 };
  execFileSync(command, args, options);
}

function once(step, work) {
  const mark = join(folder, `${step}.done`);
  if (fs.existsSync(mark)) return;
  work();
  fs.writeFileSync(mark, '');
}

function installNode() {
  fs.rmSync(join(folder, 'node'), { recursive: true, force: true });
  const source = ['--override-channels', '-c', 'conda-forge', '--platform', 'win-64'];
  run('micromamba', 'create', '-q', '-y', '-p', join(folder, 'node'), ...source, 'nodejs=22');
}

function makePrefix() {
  run('wine', 'wineboot', '--init');
  run('wine', 'winecfg', '-v', 'win10');
  run('wineserver', '-w');
  // Wine 8 lacks the library from which programs in Rust take random numbers. An older one has the same function.
  const library = join(prefix, 'drive_c/windows/system32/bcryptprimitives.dll');
  if (fs.existsSync(library)) return;
  const definition = 'LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n';
  fs.writeFileSync(join(folder, 'random.def'), definition);
  run('ld', '-m', 'i386pep', '--shared', '-e', '0', '-o', library, 'random.def');
}

/** The compilers' binaries go where Node looks last, so that the checkout stays as it is. */
function installBinaries() {
  const { packages } = JSON.parse(fs.readFileSync(join(root, 'package-lock.json'), 'utf8'));
  const wanted = Object.entries(packages)
    .filter(([, { dev, os, cpu }]) => !dev && os?.includes('win32') && cpu?.includes('x64'))
    .map(([path, { version }]) => `${path.split('node_modules/').at(-1)}@${version}`);
  once(wanted.map((name) => basename(name)).join(), () => {
    run('npm', 'install', '--prefix', join(folder, 'binaries'), '--force', '--ignore-scripts', '--no-audit', ...wanted);
    const users = join(prefix, 'drive_c/users');
    for (const user of fs.readdirSync(users))
      fs.cpSync(join(folder, 'binaries/node_modules'), join(users, user, '.node_modules'), { recursive: true });
  });
}

/** Gives the reason if it cannot be had. */
export function installWine() {
  if (process.platform !== 'linux' || process.arch !== 'x64') return 'this is not Linux on x86-64';
  const missing = ['wine', 'wineserver', 'ld', 'micromamba'].filter((name) => spawnSync(name, ['--version']).error);
  if (missing.length > 0) return `${missing.join(' and ')} could not be found`;
  try {
    fs.mkdirSync(folder, { recursive: true });
    once('node', installNode);
    once('prefix', makePrefix);
    installBinaries();
    once('started', () => run('wine', 'node.exe', '-e', 'crypto.randomUUID()'));
  } catch (error) {
    return error.message.trim();
  }
}

if (process.argv[1] === import.meta.filename) console.log(installWine() ?? `Wine is ready in ${folder}.`);
