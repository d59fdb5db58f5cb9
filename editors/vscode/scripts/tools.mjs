// Installs the tools that packing and testing need, once, outside the checkout.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

const cache = process.env.ANNOT_TEST_TOOLS ?? join(homedir(), '.cache', 'annot-test-tools');

/** Progress goes to standard error, which keeps the path of the package the last line of the output. */
export function execute(command, args, options) {
  const child = spawn(command, args, { stdio: ['ignore', 2, 2], ...options });
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('exit', (code) => (code === 0 ? resolve() : reject(new Error(`${command} ${args.join(' ')} failed.`))));
  });
}

export function npmInstall(cwd, flags, env) {
  const args = ['install', '--no-audit', '--no-fund', '--loglevel=error', ...flags];
  return execute('npm', args, { cwd, env, shell: process.platform === 'win32' });
}

/** Gives a folder with this package.json, in which `install` has run to its end. */
export async function toolFolder(name, manifest, install) {
  const text = JSON.stringify(manifest);
  const folder = join(cache, `${name}-${createHash('sha256').update(text).digest('hex').slice(0, 8)}`);
  if (existsSync(folder)) return folder;
  console.error(`Installing ${name} in ${folder}`);
  mkdirSync(cache, { recursive: true });
  const draft = mkdtempSync(`${folder}-draft-`);
  try {
    writeFileSync(join(draft, 'package.json'), text);
    await install(draft);
    if (!existsSync(folder)) renameSync(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}
