import { readSource } from '../../system/files';
import { messageOf, UsageError } from '../exit-codes';

/** For selections that are longer than a command line may be. JSON, since the name of a test can hold anything. */
export function readSelection(path: string): string[] {
  const remedy = 'It must hold a JSON array of files and ids, as in ["test/a.test.ts::CartTest"].';
  let targets: unknown;
  try {
    targets = JSON.parse(readSource(path));
  } catch (error) {
    throw new UsageError(`--select-from cannot read ${path}: ${messageOf(error)}. ${remedy}`);
  }
  // An empty list would select everything.
  if (Array.isArray(targets) && targets.length > 0 && targets.every((target) => typeof target === 'string'))
    return targets;
  throw new UsageError(`--select-from cannot use ${path}. ${remedy}`);
}
