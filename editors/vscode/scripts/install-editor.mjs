// Installs code-server, which is VS Code in a browser, and the Node.js that it needs. Run it to install them ahead.
import { delimiter, dirname, join } from 'node:path';
import { npmInstall, toolFolder } from './tools.mjs';

export async function installEditor() {
  const nodeFolder = await toolFolder(
    'node',
    { dependencies: { node: '24' }, allowScripts: { node: true } },
    (folder) => npmInstall(folder, []),
  );
  const node = join(nodeFolder, 'node_modules/node/bin/node');
  const env = { ...process.env, PATH: dirname(node) + delimiter + process.env.PATH };
  const editorFolder = await toolFolder(
    'code-server',
    { dependencies: { 'code-server': '4.139.1' } },
    async (folder) => {
      for (const part of ['.', 'node_modules/code-server/lib/vscode', 'node_modules/code-server/lib/vscode/extensions'])
        await npmInstall(join(folder, part), ['--omit=dev', '--ignore-scripts'], env);
    },
  );
  return { node, entry: join(editorFolder, 'node_modules/code-server/out/node/entry.js') };
}

if (process.argv[1] === import.meta.filename) await installEditor();
