import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';
import { execute, npmInstall, toolFolder } from './tools.mjs';

const root = resolve(import.meta.dirname, '..');
const [dist, contents] = [join(root, 'dist'), join(root, 'dist/contents')];

/** Builds the .vsix, and gives its path. */
export async function pack() {
  const tools = await toolFolder('vsce', { dependencies: { '@vscode/vsce': '3.9.2' } }, (folder) =>
    npmInstall(folder, ['--ignore-scripts']),
  );
  rmSync(dist, { recursive: true, force: true });
  mkdirSync(contents, { recursive: true });
  await build({
    absWorkingDir: root,
    entryPoints: ['src/extension.ts'],
    outdir: contents,
    bundle: true,
    platform: 'node',
    target: 'node20',
    external: ['vscode'],
  });
  for (const file of ['package.json', 'README.md']) copyFileSync(join(root, file), join(contents, file));
  copyFileSync(join(root, '../../LICENSE'), join(contents, 'LICENSE'));
  writeFileSync(join(contents, '.vscodeignore'), '');

  const { name, version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const vsix = join(dist, `${name}-${version}.vsix`);
  const args = ['package', '--no-dependencies', '--allow-missing-repository', '--out', vsix];
  await execute(process.execPath, [join(tools, 'node_modules/@vscode/vsce/vsce'), ...args], { cwd: contents });
  return vsix;
}
