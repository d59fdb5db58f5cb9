// Measures the two figures of docs/vscode.md in a real VS Code. Build first. Nothing else should be running.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { median } from '../../../bench/measure.mjs';
import { cartSuite } from '../../../bench/suites.mjs';
import { cli, createProject, plainEnv, repository } from '../../../test/support/project.mjs';
import { eventually, openEditor } from '../test/support/editor.mjs';
import { installEditor } from './install-editor.mjs';
import { pack } from './pack.mjs';

const ROUNDS = 9;
const tools = { ...(await installEditor()), vsix: await pack(), trusted: true };

async function withSuite(fileCount, measure) {
  const suite = cartSuite(createProject({}).path('suite'), fileCount, ['annot']);
  const at = (path) => join(suite.root, path);
  writeFileSync(at('package.json'), '{ "devDependencies": { "annot-test": "*" } }');
  mkdirSync(at('node_modules/.bin'), { recursive: true });
  if (!existsSync(at('node_modules/annot-test'))) symlinkSync(repository, at('node_modules/annot-test'));
  symlinkSync(cli, at('node_modules/.bin/annot-test'));
  const editor = await openEditor(suite.root, tools);
  await measure(editor, suite).finally(editor.close);
}

/** In the page: from the press of the button until the gutter shows that the test has passed. */
function timeNextClick() {
  const { document, MutationObserver } = globalThis;
  let pressedAt;
  document.addEventListener('pointerdown', () => (pressedAt = performance.now()), { capture: true, once: true });
  globalThis.elapsed = new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      if (!document.querySelector('.testing-run-glyph.codicon-testing-passed-icon')) return;
      observer.disconnect();
      resolve(performance.now() - pressedAt);
    });
    observer.observe(document.querySelector('.glyph-margin-widgets'), {
      subtree: true,
      attributes: true,
      childList: true,
    });
  });
}

async function clicks({ page, call }, suite) {
  const [file] = suite.testFiles('annot');
  await eventually(async () => (await call('countFiles')).loaded === 200);
  await call('open', join(suite.root, file));
  const { id } = JSON.parse(execFileSync(process.execPath, [cli, 'list', '--json', file], { cwd: suite.root }))
    .tests[0];
  const inTerminal = (command, ...args) => {
    const startedAt = performance.now();
    execFileSync(command, [...args, id], { cwd: suite.root, env: plainEnv() });
    return performance.now() - startedAt;
  };
  const times = { click: [], npx: [], node: [] };
  for (let round = 0; round < ROUNDS; round++) {
    await call('command', 'testing.clearTestResults');
    await sleep(2000);
    times.npx.push(inTerminal('npx', '--no-install', 'annot-test'));
    times.node.push(inTerminal(process.execPath, cli));
    const lines = await Promise.all(
      (await page.locator('.testing-run-glyph').all()).map((glyph) => glyph.boundingBox()),
    );
    const { x, y, width, height } = lines.sort((a, b) => a.y - b.y)[1];
    await page.evaluate(timeNextClick);
    await page.mouse.click(x + width / 2, y + height / 2);
    times.click.push(await page.evaluate(() => globalThis.elapsed));
    await sleep(500);
  }
  for (const [name, values] of Object.entries(times))
    console.log(`200 files, ${name}: median ${median(values).toFixed(0)} ms, of ${values.map(Math.round).join(' ')}`);
}

async function opening({ call }) {
  await eventually(async () => (await call('countFiles')).isActive);
  const startedAt = performance.now();
  const seconds = () => ((performance.now() - startedAt) / 1000).toFixed(1);
  const { loaded } = await eventually(() => call('countFiles').then((count) => count.shown === 2000 && count));
  console.log(`2,000 files: all are in the tree after ${seconds()} s, when ${loaded} have been loaded`);
  while ((await call('countFiles')).loaded < 2000) await sleep(500);
  console.log(`2,000 files: all their tests are in the tree after ${seconds()} s`);
}

if (process.argv[2] !== 'opening') await withSuite(200, clicks);
if (process.argv[2] !== 'clicks') await withSuite(2000, opening);
