import { join } from 'node:path';
import { disk } from './real-fs';

/** Creates the runner's own folder, which keeps itself out of version control. */
export function makeStateFolder(folder: string): void {
  disk.mkdirSync(folder, { recursive: true });
  try {
    disk.writeFileSync(join(folder, '.gitignore'), '*\n', { flag: 'wx' });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
}
