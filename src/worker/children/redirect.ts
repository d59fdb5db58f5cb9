// Node cannot run a project's TypeScript, so a `Worker` or a `fork` of such a file starts our loader, which then runs it.
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isDeclarationFile, isFile, isTypeScript } from '../../system/files';
import { wrapCalls, wrapConstruction } from '../../system/patches';
import { asProjectFile } from '../../loader/resolve/extensions';
import type { LoadSettings } from '../channel/messages';
import { preloadInProcesses, preloadInThreads, STARTER } from './preload';

export interface ChildHost {
  settings(): LoadSettings;
  onStart?(path: string): void;
}

/** The arguments for the starter, if what is named is TypeScript, or is a build that is not there. */
function starterArguments(named: unknown, folder: string, host: ChildHost): string[] | undefined {
  const isUrl = named instanceof URL && named.protocol === 'file:';
  if (!isUrl && typeof named !== 'string') return undefined;
  const given = resolve(folder, isUrl ? fileURLToPath(named) : (named as string));
  const path = isFile(given) ? given : asProjectFile(given);
  if (!path || !isTypeScript(path) || isDeclarationFile(path)) return undefined;
  host.onStart?.(path);
  return [JSON.stringify(host.settings()), path];
}

export function redirectWorkers(threads: typeof import('node:worker_threads'), host: ChildHost): void {
  preloadInThreads(threads, () => host.settings());
  wrapConstruction(threads, 'Worker', (construct, args) => {
    const [named, options] = args as [unknown, { eval?: boolean; argv?: unknown[] }?];
    const start = options?.eval ? undefined : starterArguments(named, '.', host);
    if (start) args.splice(0, Infinity, STARTER, { ...options, argv: [...start, ...(options?.argv ?? [])] });
    return construct();
  });
}

export function redirectForks(processes: typeof import('node:child_process'), host: ChildHost): void {
  preloadInProcesses(processes, () => host.settings());
  wrapCalls(processes, 'fork', (fork, args) => {
    const [named, second, third] = args;
    const [given, options] = Array.isArray(second) ? [second as unknown[], third] : [[], second ?? third];
    const { cwd = '.' } = (options ?? {}) as { cwd?: string | URL };
    const start = starterArguments(named, cwd instanceof URL ? fileURLToPath(cwd) : cwd, host);
    if (start) args.splice(0, Infinity, STARTER, [...start, ...given], options);
    return fork();
  });
}
