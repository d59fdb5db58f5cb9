// Runs scripts as a package manager would.
import { spawnSync, type StdioOptions } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';

export interface Steps {
  readonly steps: readonly { folder: string; text: string; variables: Record<string, string> }[];
  /** Whether the others run although one has failed, as the packages of a workspace do. */
  readonly keepsGoing: boolean;
}

function programFoldersOf(folder: string): string[] {
  return [
    join(folder, 'node_modules', '.bin'),
    ...(dirname(folder) === folder ? [] : programFoldersOf(dirname(folder))),
  ];
}

/** Gives the first exit code that is not 0. */
export function runSteps({ steps, keepsGoing }: Steps, stdio: StdioOptions): number {
  const pathName = Object.keys(process.env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH';
  let exitCode = 0;
  for (const { folder, text, variables } of steps) {
    const path = [...programFoldersOf(folder), process.env[pathName]].join(delimiter);
    const env = { ...process.env, ...variables, [pathName]: path };
    const { status } = spawnSync(text, { cwd: folder, env, shell: true, stdio });
    exitCode ||= status ?? 1;
    if (exitCode !== 0 && !keepsGoing) break;
  }
  return exitCode;
}

// In the place of `npm run`, it is a program, so that what stood in front of that can start it.
if (require.main === module)
  process.exitCode = runSteps(JSON.parse(readFileSync(process.argv[2]!, 'utf8')) as Steps, 'inherit');
