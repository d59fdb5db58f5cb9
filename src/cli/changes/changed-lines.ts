// The lines that a branch has changed since it left its base, with uncommitted and new files.
import { resolve } from 'node:path';
import { UsageError } from '../exit-codes';
import { attempt, git, topOf } from './git';

export interface ChangedLines {
  /** As git knows it. */
  readonly base: string;
  /** Counted from 1. A new file is changed as a whole. */
  readonly byPath: ReadonlyMap<string, readonly number[] | 'all'>;
}

/** Where GitHub, GitLab, Azure, Bitbucket, Buildkite and Jenkins name the branch that a pull request is for. */
const PULL_REQUEST_BASES = [
  'GITHUB_BASE_REF',
  'CI_MERGE_REQUEST_TARGET_BRANCH_SHA',
  'CI_MERGE_REQUEST_DIFF_BASE_SHA',
  'CI_MERGE_REQUEST_TARGET_BRANCH_NAME',
  'SYSTEM_PULLREQUEST_TARGETBRANCH',
  'BITBUCKET_PR_DESTINATION_BRANCH',
  'BUILDKITE_PULL_REQUEST_BASE_BRANCH',
  'CHANGE_TARGET',
];
/** Spelled out, since the user's git configuration can change each of these. */
const DIFF = `diff --unified=0 --inter-hunk-context=0 --find-renames --text --no-color --no-ext-diff --no-textconv
  --ignore-submodules --src-prefix=a/ --dst-prefix=b/`.split(/\s+/);
const CODE = ['js', 'jsx', 'cjs', 'mjs', 'ts', 'tsx', 'cts', 'mts'].map((ending) => `*.${ending}`);

/** The names to try, the best first. */
function candidatesFor(top: string, given: string | undefined): string[] {
  if (given !== undefined) return [given, `origin/${given}`];
  const named = [...PULL_REQUEST_BASES, 'CI_DEFAULT_BRANCH'].map((name) => process.env[name]).find(Boolean);
  const usual =
    named?.replace(/^refs\/heads\//, '') ??
    attempt(top, 'symbolic-ref', '--quiet', '--short', 'refs/remotes/origin/HEAD')?.replace(/^origin\//, '');
  const branches = usual ? [usual] : ['main', 'master', attempt(top, 'config', 'init.defaultBranch') || []].flat();
  return [...branches.map((branch) => `origin/${branch}`), ...branches];
}

function howToFetch(top: string, base: string): string {
  const isShallow = attempt(top, 'rev-parse', '--is-shallow-repository') === 'true';
  const branch = base.replace(/^origin\//, '');
  const what = /^[\da-f]{40,}$|^HEAD|[~^]/.test(branch) ? '' : ` +${branch}:refs/remotes/origin/${branch}`;
  return isShallow
    ? `This clone is shallow. Run: git fetch --unshallow origin${what}\nOn GitHub Actions, give actions/checkout fetch-depth: 0.`
    : `Name another with --diff-base, or run: git fetch origin${what}`;
}

function forkPoint(top: string, given: string | undefined): { base: string; commit: string } {
  const candidates = candidatesFor(top, given);
  const isKnown = (name: string): unknown =>
    attempt(top, 'rev-parse', '--verify', '--quiet', '--end-of-options', `${name}^{commit}`);
  const base = candidates.find(isKnown);
  const commit = base && attempt(top, 'merge-base', base, 'HEAD');
  if (commit) return { base, commit };
  const wanted = base ?? candidates[0]!;
  const fault = base ? 'shares no commit with HEAD' : 'git does not know';
  throw new UsageError(`The changed lines are measured from '${wanted}', which ${fault}. ${howToFetch(top, wanted)}`);
}

/** git quotes an unusual name as C does, and ends one that holds a space with a tab. */
function unquoted(name: string): string {
  if (!name.startsWith('"')) return name.replace(/\t$/, '');
  const letters: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
  return name
    .slice(1, name.lastIndexOf('"'))
    .replace(/\\(?:([0-7]{3})|(.))/g, (_, octal?: string, sign?: string) =>
      octal ? String.fromCharCode(parseInt(octal, 8)) : (letters[sign!] ?? sign!),
    );
}

export function readChangedLines(root: string, given: string | undefined, flag: string): ChangedLines {
  const top = topOf(root, flag);
  const { base, commit } = forkPoint(top, given);
  const byPath = new Map<string, number[] | 'all'>();
  const diff = git(top, '-c', 'core.quotePath=false', ...DIFF, commit, '--', ...CODE);
  // A line of a file's own starts with a sign, so none reads as one of these.
  for (const part of `\n${diff}`.split('\ndiff --git ')) {
    const [header, ...hunks] = part.split('\n@@ ');
    const name = /\n\+\+\+ ("?b\/[^\n]*)/.exec(header!)?.[1];
    const lines = hunks.flatMap((hunk) => {
      const [, first, count = 1] = /\+(\d+)(?:,(\d+))?/.exec(hunk)!;
      return Array.from({ length: Number(count) }, (_, offset) => Number(first) + offset);
    });
    if (name) byPath.set(resolve(top, unquoted(name).slice('b/'.length)), lines);
  }
  const added = git(top, 'ls-files', '--others', '--exclude-standard', '-z', '--', ...CODE);
  for (const name of added.split('\0').filter(Boolean)) byPath.set(resolve(top, name), 'all');
  return { base, byPath };
}
