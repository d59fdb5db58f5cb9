// Windows has no process groups. Node's own children end with it, but what they have started does not.
import { join } from 'node:path';
import { decodeSource } from '../files';
import { loadChildProcess } from '../node-internals/launches';

const { env, kill, pid: ownPid } = process;
const { now } = Date;
/** Our tools work there, since a working folder cannot be removed. */
export const SYSTEM_FOLDER = join(env.SystemRoot ?? 'C:\\Windows', 'System32');
const IS_WINE = env.WINECONFIGDIR !== undefined;

/** A process's time of creation comes from a coarser clock than ours. */
const CLOCK_SLACK_MS = 50;

const LISTING = `Get-CimInstance Win32_Process | Where-Object CreationDate | ForEach-Object {
  '{0} {1} {2}' -f $_.ParentProcessId, $_.ProcessId, ([DateTimeOffset] $_.CreationDate).ToUnixTimeMilliseconds() }`;

export interface Started {
  readonly pid: number;
  /** No later than its start. */
  readonly startedAt: number;
}

export interface Listed extends Started {
  readonly parent: number;
}

function runTool(path: string, args: string[]): { status: number | null; stdout: Buffer | null } {
  const { spawnSync } = loadChildProcess();
  return spawnSync(join(SYSTEM_FOLDER, path), args, { cwd: SYSTEM_FOLDER, windowsHide: true, timeout: 20_000 });
}

/** Wine has no PowerShell and knows no times, and Windows 11 has no wmic. */
function listProcesses(askedAt: number): Listed[] {
  const { stdout } = IS_WINE
    ? runTool('wbem/wmic.exe', ['process', 'get', 'ParentProcessId,ProcessId'])
    : runTool('WindowsPowerShell/v1.0/powershell.exe', ['-NoProfile', '-Command', LISTING.replace('\n', '')]);
  const rows = decodeSource(stdout ?? Buffer.alloc(0)).matchAll(/^(\d+) +(\d+) *(\d+)?/gm);
  return Array.from(rows, ([, parent, pid, time = askedAt]) => ({ parent: +parent!, pid: +pid!, startedAt: +time }));
}

/** Ids are soon used again, so a process is a child only if it started while its parent is known to have had that id. */
export function descendantsOf(roots: readonly Started[], all: readonly Listed[], lastAliveAt: number): number[] {
  const found = new Map(roots.map((root) => [root.pid, root]));
  for (const parent of found.values()) {
    const latest = roots.includes(parent) ? lastAliveAt : Infinity;
    for (const child of all) {
      const fits = child.startedAt >= parent.startedAt - CLOCK_SLACK_MS && child.startedAt <= latest;
      if (child.parent === parent.pid && fits && !found.has(child.pid)) found.set(child.pid, child);
    }
  }
  return [...found.keys()].slice(roots.length);
}

function end(pid: number): void {
  try {
    kill(pid, 'SIGKILL');
  } catch {
    // It has ended already.
  }
}

/** Ends what these processes have started. They must have been alive a moment ago. */
export function endDescendants(roots: readonly Started[]): void {
  const askedAt = now();
  for (const pid of descendantsOf(roots, listProcesses(askedAt), askedAt)) if (pid !== ownPid) end(pid);
}

/** Ends processes that are known to be alive, with all that they have started. */
export function endTrees(roots: readonly Started[]): void {
  const pids = roots.flatMap(({ pid }) => ['/pid', String(pid)]);
  if (IS_WINE) endDescendants(roots);
  else runTool('taskkill.exe', ['/f', '/t', ...pids]);
  for (const { pid } of roots) end(pid);
}
