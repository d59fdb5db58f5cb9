import { basename, resolve } from 'node:path';
import { openBinding } from '../../system/binding';
import type { Patches, Warden } from './patches';

/** What both the synchronous and the asynchronous functions of `child_process` come down to. */
interface Launch {
  readonly file: string;
  readonly args?: readonly string[];
  readonly cwd?: string;
  readonly shell?: boolean | string;
}

const SHELL_TOKEN = /\d*[<>]+&?\s*[^\s;&|()]+|(?:"(?:\\.|[^"\\])*"|'[^']*'|\\.|[^\s;&|()`"'\\<>])+|[;&|()`\n]/g;

/** The first word of each command in a shell's line. */
function programsIn(line: string): string[] {
  const programs: string[] = [];
  let isAtStart = true;
  for (const token of line.match(SHELL_TOKEN) ?? []) {
    if (/^[;&|()`\n]$/.test(token)) isAtStart = token !== ')';
    else if (isAtStart && !/^(?:\w+=|\d*[<>])/.test(token)) {
      programs.push(token.replace(/["']/g, ''));
      isAtStart = false;
    }
  }
  return programs;
}

function nameOf(program: string): string {
  return basename(program).replace(/\.(?:exe|cmd|bat)$/i, '');
}

export function guardPrograms(patches: Patches, warden: Warden): void {
  const { ChildProcess } = require('node:child_process') as typeof import('node:child_process');

  const guard = (proceed: () => unknown, [launch]: unknown[]): unknown => {
    const policy = warden.policy();
    if (!policy) return proceed();
    const { file, args = [], cwd, shell } = launch as Launch;
    const isAllowed = (program: string): boolean =>
      (policy.spawn ?? []).some((entry) =>
        /[\\/]/.test(entry)
          ? resolve(warden.root, entry) === resolve(cwd || '.', program)
          : entry === '*' || nameOf(entry) === nameOf(program),
      );
    if (isAllowed(file)) return proceed();
    // For cmd.exe, Node puts the whole line in quotes.
    const line = process.platform === 'win32' ? args.at(-1)?.replace(/^"(.*)"$/s, '$1') : args.at(-1);
    const programs = shell ? programsIn(line ?? '') : [];
    const refused = programs.length > 0 ? programs.find((program) => !isAllowed(program)) : file;
    if (refused === undefined) return proceed();
    throw warden.refuse('spawn', refused, nameOf(refused));
  };

  patches.wrap(ChildProcess.prototype, 'spawn', guard);
  patches.wrap(openBinding('spawn_sync'), 'spawn', guard);
}
