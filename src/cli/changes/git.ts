import { execFileSync } from 'node:child_process';
import { disk } from '../../system/real-fs';
import { messageOf, UsageError } from '../exit-codes';

export function git(cwd: string, ...args: string[]): string {
  return execFileSync('git', args, { cwd, encoding: 'utf8', stdio: 'pipe', maxBuffer: 2 ** 30 }).replace(/\n$/, '');
}

export function attempt(cwd: string, ...args: string[]): string | undefined {
  try {
    return git(cwd, ...args);
  } catch {
    return undefined;
  }
}

export function topOf(root: string, flag: string): string {
  try {
    return disk.realpathSync(git(root, 'rev-parse', '--show-toplevel'));
  } catch (error) {
    const reason = String((error as { stderr?: string }).stderr || messageOf(error)).split('\n')[0];
    throw new UsageError(`${flag} needs git, and a repository around ${root}. ${reason}`);
  }
}
