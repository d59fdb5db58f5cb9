import { realpathSync } from 'node:fs';
import { join } from 'node:path';

/** On Windows, Node keeps the case in which our path was typed, such as an editor's `c:`. Real paths are compared with it. */
export function starterNamed(name: string): string {
  return join(process.platform === 'win32' ? realpathSync.native(__dirname) : __dirname, `start-${name}.js`);
}
