// Runs tests with a node.exe: on Windows itself, or elsewhere under Wine. Arguments choose files as for `npm test`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { installWine, wineEnv } from './wine.mjs';

/** What the system has a say in. Wine cannot make links, which many of the other tests need. */
const CHOSEN = ['systems/'];

const root = resolve(import.meta.dirname, '..');
const args = ['scripts/test.mjs', ...(process.argv.length > 2 ? process.argv.slice(2) : CHOSEN)];
const exitCodeOf = async (child) => (await once(child, 'exit'))[0] ?? 1;

async function runUnderWine() {
  const obstacle = installWine();
  if (obstacle) {
    console.log(`Skipped the tests on Windows, which need Wine: ${obstacle}.`);
    return 0;
  }
  // Node under Wine cannot write to a Unix pipe, so its output goes through a file.
  const scratch = fs.mkdtempSync(join(tmpdir(), 'annot-test-wine-'));
  const [output, input] = ['a', 'r'].map((flags) => fs.openSync(join(scratch, 'output'), flags));
  const passOn = () => process.stdout.write(fs.readFileSync(input));
  const timer = setInterval(passOn, 500);
  const exitCode = await exitCodeOf(
    spawn('wine', ['node.exe', ...args], { cwd: root, env: wineEnv, stdio: ['ignore', output, output] }),
  );
  clearInterval(timer);
  passOn();
  fs.rmSync(scratch, { recursive: true });
  return exitCode;
}

process.exitCode = await (process.platform === 'win32'
  ? exitCodeOf(spawn(process.execPath, args, { cwd: root, stdio: 'inherit' }))
  : runUnderWine());
