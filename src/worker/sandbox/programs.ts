import { basename, resolve } from 'node:path';
import { watchLaunches } from '../../system/node-internals/launches';
import type { Unpatch } from '../../system/patches';
import type { Warden } from './warden';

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

export function guardPrograms(warden: Warden): Unpatch {
  return watchLaunches(({ file, args = [], cwd, shell }) => {
    const policy = warden.policy();
    if (!policy) return;
    const isAllowed = (program: string): boolean =>
      (policy.spawn ?? []).some((entry) =>
        /[\\/]/.test(entry)
          ? resolve(warden.root, entry) === resolve(cwd || '.', program)
          : entry === '*' || nameOf(entry) === nameOf(program),
      );
    if (isAllowed(file)) return;
    // For cmd.exe, Node puts the whole line in quotes.
    const line = process.platform === 'win32' ? args.at(-1)?.replace(/^"(.*)"$/s, '$1') : args.at(-1);
    const programs = shell ? programsIn(line ?? '') : [];
    const refused = programs.length > 0 ? programs.find((program) => !isAllowed(program)) : file;
    if (refused !== undefined) throw warden.refuse('spawn', refused, nameOf(refused));
  });
}
