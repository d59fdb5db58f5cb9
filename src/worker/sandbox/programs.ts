import { basename, resolve } from 'node:path';
import { watchLaunches } from '../../system/node-internals/launches';
import type { Unpatch } from '../../system/patches';
import { programsIn } from '../../system/shell-lines';
import { foldCase } from '../../system/spelling';
import type { Warden } from './warden';

const withoutEnding = (program: string): string => program.replace(/\.(?:exe|cmd|bat|com)$/i, '');
const isSame = (one: string, other: string): boolean => foldCase(withoutEnding(one)) === foldCase(withoutEnding(other));

function nameOf(program: string): string {
  return withoutEnding(basename(program));
}

export function guardPrograms(warden: Warden): Unpatch {
  return watchLaunches(({ file, args = [], cwd, shell }) => {
    const policy = warden.policy();
    if (!policy) return;
    const isAllowed = (program: string): boolean =>
      (policy.spawn ?? []).some((entry) =>
        /[\\/]/.test(entry)
          ? isSame(resolve(warden.root, entry), resolve(cwd || '.', program))
          : entry === '*' || isSame(entry, basename(program)),
      );
    if (isAllowed(file)) return;
    const programs = shell ? programsIn(file, args.at(-1) ?? '') : [];
    const refused = programs.length > 0 ? programs.find((program) => !isAllowed(program)) : file;
    if (refused !== undefined) throw warden.refuse('spawn', refused, nameOf(refused));
  });
}
