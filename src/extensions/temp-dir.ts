import { join, sep } from 'node:path';
import type { Extension, Store } from '../api/extension';
import { ExtendWith } from '../api/marks/structure';
import { defineTestAnnotation, type Marker } from '../api/marks/test-annotation';
import { boundFieldsOf } from './fields';
import { disk } from '../system/real-fs';

/** The folders that exist now. A sandbox lets a test write in them. */
export const openTempDirs = new Set<string>();

function isWorkingIn(folder: string): boolean {
  try {
    return `${process.cwd()}${sep}`.startsWith(`${folder}${sep}`);
  } catch {
    // The test removed the folder that it was working in.
    return true;
  }
}

/** Links are not followed: what they lead to is not ours. */
function unlockFolders(path: string): void {
  if (!disk.lstatSync(path, { throwIfNoEntry: false })?.isDirectory()) return;
  disk.chmodSync(path, 0o700);
  for (const name of disk.readdirSync(path)) unlockFolders(join(path, name));
}

function removeFolder(folder: string): void {
  const remove = (): void => disk.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  try {
    remove();
  } catch {
    unlockFolders(folder);
    remove();
  }
}

function supplyFolders(holder: object, store: Store): void {
  for (const field of boundFieldsOf(TempDir, holder)) {
    const { tmpdir } = require('node:os') as typeof import('node:os');
    const folder = disk.realpathSync(disk.mkdtempSync(join(tmpdir(), 'annot-test-')));
    const workingFolder = process.cwd();
    const earlier = field.read();
    openTempDirs.add(folder);
    store.onClose(() => {
      openTempDirs.delete(folder);
      if (isWorkingIn(folder)) process.chdir(workingFolder);
      removeFolder(folder);
      // A nested class can share a static field with the class around it, through a base class.
      if (earlier !== undefined) field.write(earlier);
    });
    field.write(folder);
  }
}

const tempDirs: Extension = {
  beforeAll: ({ testClass, store }) => supplyFolders(testClass, store),
  beforeEach: ({ instances, store }) => instances.forEach((instance) => supplyFolders(instance, store)),
};

/**
 * Gives a field the path of an empty folder, and removes the folder afterwards. An instance field gets a new one for
 * each test, and a static field one for the whole class.
 */
export const TempDir: Marker<'field'> = defineTestAnnotation('TempDir', {
  targets: ['field'],
  composes: () => [ExtendWith(tempDirs)],
});
