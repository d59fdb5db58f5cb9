import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PluginHost, type Plugin } from './src/plugin-host';
import { createStoreLoader } from './src/stored-modules';
import { compileTemplates } from './src/templates';

// A copy, because the hot reload edits a plugin.
const folder = mkdtempSync(join(tmpdir(), 'plugins-'));
try {
  cpSync(join(import.meta.dirname, 'plugins'), folder, { recursive: true });
  const host = new PluginHost(folder, { transform: compileTemplates });

  await host.load('greeter-v1');
  await host.load('greeter-v2');
  console.log(`Side by side: ${host.greetAll('Ada').join(' ')}`);

  writeFileSync(join(folder, 'greeter-v1/index.ts'), 'export const greet = (name: string) => `Hi, ${name}.`;');
  console.log(`Reloaded: ${(await host.load('greeter-v1')).greet('Ada')}`);

  console.log(`Transformed: ${(await host.load('templated')).greet('Ada')}`);

  const store = new Map([['stored', 'export const greet = (name: string) => `Ahoy, ${name}.`;']]);
  console.log(`From a store: ${(await createStoreLoader(store).load<Plugin>('stored')).greet('Ada')}`);

  await host.load('nosy').catch((error: Error) => console.log(`Refused: ${error.message}`));
} finally {
  rmSync(folder, { recursive: true });
}
