import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { makeStateFolder } from '../../system/state-folder';
import { stampOf } from '../../system/files';
import { projectPath } from '../../system/paths';
import type { Settings } from '../options/settings';
import { ImportGraph } from '../changes/import-graph';
import { codeFiles } from './project-files';
import { filesWithTests } from './test-content';

const MAX_LISTED = 10;
const NAMED = 'named';

/** To read every file of the project would slow every run, so the path must hint at a test. */
const HINT = /test|spec|e2e|check|IT\.\w+$/i;

/** For each file that was judged: that it was named, or the stamp at which it was no test. */
function readVerdicts(path: string): Map<string, string> {
  try {
    return new Map(JSON.parse(readFileSync(path, 'utf8')) as [string, string][]);
  } catch {
    return new Map();
  }
}

/** Names the files that look like tests and are neither among `taken` nor excluded. Each is named in one run only. */
export function describeMissedFiles(
  { root, stateFolder, projects }: Settings,
  taken: readonly string[],
): string | undefined {
  const isTaken = new Set(taken);
  const suspects = codeFiles(
    { ...projects[0]!, root, leftToOthers: [] },
    root,
    (file) => HINT.test(file) && !isTaken.has(file),
  );
  if (suspects.length === 0) return undefined;
  const statePath = join(stateFolder, 'missed-files.json');
  const verdicts = readVerdicts(statePath);
  const isRefused = (path: string): boolean =>
    projects.some(({ include, exclude }) => exclude.matches(path) || include.refuses(path));
  const fresh = suspects.filter((path) => ![NAMED, stampOf(path)].includes(verdicts.get(path)!) && !isRefused(path));
  if (fresh.length === 0) return undefined;

  let missed = filesWithTests(fresh);
  if (missed.length > 0) {
    const graph = new ImportGraph(projects[0]!.worker);
    const imported = graph.importedBy([
      ...projects.flatMap(({ worker }) => worker.setup),
      ...taken.map((file) => resolve(root, file)),
    ]);
    missed = missed.filter((path) => !imported.has(path));
  }
  for (const path of fresh) verdicts.set(path, missed.includes(path) ? NAMED : stampOf(path));
  try {
    makeStateFolder(stateFolder);
    writeFileSync(statePath, JSON.stringify([...verdicts]));
  } catch {
    // In a folder that cannot be written, they are named again.
  }
  if (missed.length === 0) return undefined;
  const names = missed.slice(0, MAX_LISTED).map((path) => projectPath(root, path));
  const more = missed.length > MAX_LISTED ? ` and ${missed.length - MAX_LISTED} more` : '';
  const [looks, them] = missed.length === 1 ? ['looks like a test', 'it'] : ['look like tests', 'them'];
  return (
    `${names.join(', ')}${more} ${looks}, but no pattern takes ${them}.\n` +
    `To run ${them}, give the path as an argument or add it to the \`include\` option. This is said only once.`
  );
}
