// Kept small and apart, so that the first worker can be booting while the rest of the CLI loads.
import { spawn, type ChildProcess } from 'node:child_process';
import { closeSync, mkdirSync, openSync, unlinkSync } from 'node:fs';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inheritedFlags } from './inherited-flags';
import { starterNamed } from './starter';

export interface Launched {
  readonly id: number;
  readonly child: ChildProcess;
  readonly files: { readonly stdout: number; readonly stderr: number; readonly journal: number };
  /** Settles with how the process ended. */
  readonly ended: Promise<{ code: number | null; signal: string | null; error?: Error }>;
  closeFiles(): void;
}

const ENDED_BY_CTRL_C = 0xc000013a;

let fileCount = 0;

const socketsOf = (child: ChildProcess): (Socket | null)[] => (child.stdio?.slice(4) ?? []) as (Socket | null)[];

/** The file has no name once it is open, so it goes when the last process that holds it does. */
function openScratchFile(): number {
  const name = `annot-test-${process.pid}-${fileCount++}-${Math.random().toString(36).slice(2)}`;
  const openIn = (folder: string): number => {
    const fd = openSync(join(folder, name), 'ax+', 0o600);
    unlinkSync(join(folder, name));
    return fd;
  };
  try {
    return openIn(tmpdir());
  } catch (error) {
    try {
      mkdirSync('.annot-test', { recursive: true });
      return openIn('.annot-test');
    } catch {
      throw new Error(`Cannot write a temporary file: ${(error as Error).message}. Set TMPDIR to a writable folder.`, {
        cause: error,
      });
    }
  }
}

/** `id` counts from 1, and `env` holds the variables that differ from this process's. */
export function launchWorker(id: number, env?: NodeJS.ProcessEnv, inspectAddress?: string): Launched {
  const files = { stdout: openScratchFile(), stderr: openScratchFile(), journal: openScratchFile() };
  const flags = inheritedFlags();
  if (inspectAddress !== undefined) flags.push(`--inspect-brk=${inspectAddress}`);
  const child = spawn(process.execPath, [...flags, starterNamed('worker')], {
    // The debugger announces itself on standard error.
    stdio: [
      'ignore',
      files.stdout,
      inspectAddress === undefined ? files.stderr : 'inherit',
      files.journal,
      'pipe',
      'pipe',
    ],
    env: { ...process.env, ...env, ANNOT_TEST_WORKER_ID: String(id) },
    // In a group of its own, Ctrl-C does not reach it, and whatever it starts can be ended with it.
    detached: process.platform !== 'win32',
    windowsHide: true,
  });
  const ended: Launched['ended'] = new Promise((resolve) => {
    child.on('exit', (code, signal) => {
      // On Windows, Ctrl-C reaches it too. This process must hear of that first, or it would report a lost worker.
      if (code === ENDED_BY_CTRL_C) setTimeout(resolve, 250, { code, signal });
      else resolve({ code, signal });
    });
    child.on('error', (error) => resolve({ code: null, signal: null, error }));
  });
  for (const socket of socketsOf(child)) socket?.on('error', () => {});
  return { id, child, files, ended, closeFiles: () => Object.values(files).forEach(closeSync) };
}

let early: Launched | undefined;

/** If nothing takes it, this worker ends with the main process. */
export function launchEarly(): void {
  try {
    early = launchWorker(1);
    early.child.unref();
    for (const socket of socketsOf(early.child)) socket?.unref();
  } catch {
    // The pool meets the same fault later, and reports it.
  }
}

export function takeEarlyWorker(): Launched | undefined {
  const taken = early;
  early = undefined;
  taken?.child.ref();
  return taken;
}
