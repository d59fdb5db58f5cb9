import { resolve } from 'node:path';
import { UsageError } from '../exit-codes';
import { attempt, git, topOf } from './git';

export interface GitChanges {
  readonly changed: readonly string[];
  /** Every file whose changes git would show. It leaves out those that are ignored. */
  readonly visible: ReadonlySet<string>;
}

/** Nothing in a repository without commits. */
function baseOf(top: string, since: string | undefined): string | undefined {
  const commit = attempt(top, 'rev-parse', '--verify', '--quiet', `${since ?? 'HEAD'}^{commit}`);
  if (since && !commit) {
    throw new UsageError(`--since names '${since}', which git does not know. In a shallow clone, fetch it first.`);
  }
  // From the point where the branches parted, so that later work on the other branch is no change of ours.
  return commit && (attempt(top, 'merge-base', commit, 'HEAD') ?? commit);
}

/** What has changed since any of the references, or with none since the last commit. */
export function readGitChanges(root: string, since: readonly string[]): GitChanges {
  const top = topOf(root, since.length > 0 ? '--since' : '--changed');
  const list = (...args: string[]): string[] =>
    git(top, ...args)
      .split('\0')
      .filter((name) => name !== '' && !/(?:^|\/)node_modules(?:\/|$)/.test(name))
      .map((name) => resolve(top, name));
  const [tracked, added] = [list('ls-files', '-z'), list('ls-files', '--others', '--exclude-standard', '-z')];
  const edited = (since.length > 0 ? since : [undefined]).flatMap((reference) => {
    const base = baseOf(top, reference);
    return base ? list('diff', '--name-only', '--no-renames', '-z', base, '--') : tracked;
  });
  return { changed: [...new Set([...edited, ...added])], visible: new Set([...tracked, ...added]) };
}
