// A worker's standard output and error are files. On Linux, opening /dev/stderr opens that file anew, and for writing
// that empties it. So this process only ever opens it to append, and a child process gets a pipe in its place.
import { constants } from 'node:fs';
import { openBinding } from '../../system/binding';
import { sendPrinted } from './channel';
import { noteRelayed, relayOf } from './relay';

type Native = (this: unknown, ...args: never[]) => unknown;
type Natives = Record<string, Native>;

interface SpawnOptions {
  args?: string[];
  stdio?: { type: string; fd?: number }[];
}

const { O_APPEND, O_TRUNC } = constants;
const OWN_OUTPUT = new RegExp(`^/(?:dev/std(?:out|err)|(?:dev|proc/(?:self|${process.pid}))/fd/[12])$`);

function openToAppend(natives: Natives, name: string, flagsAt: number): void {
  const real = natives[name]!;
  natives[name] = function (...args: unknown[]) {
    const [path] = args;
    if (OWN_OUTPUT.test(String(path))) args[flagsAt] = ((args[flagsAt] as number) & ~O_TRUNC) | O_APPEND;
    return Reflect.apply(real, this, args) as unknown;
  };
}

function sendPrintedBeforeCopying(natives: Natives): void {
  const real = natives.copyFile!;
  natives.copyFile = function (...args: unknown[]) {
    if (OWN_OUTPUT.test(String(args[1]))) sendPrinted();
    return Reflect.apply(real, this, args) as unknown;
  };
}

/** It lives as long as the worker and never reopens its output, so a relay would only slow every test down. */
function isEsbuildService({ args }: SpawnOptions): boolean {
  return args?.[1]?.startsWith('--service=') ?? false;
}

/** Newer versions of Node pass the options one by one. */
function optionsIn([first, args, , , stdio]: unknown[]): SpawnOptions {
  return (typeof first === 'object' ? first : { args, stdio }) as SpawnOptions;
}

function spawnWithRelays(natives: Natives, waitsForChild: boolean): void {
  const real = natives.spawn!;
  natives.spawn = function (...args: unknown[]) {
    const options = optionsIn(args);
    const inherited = isEsbuildService(options) ? [] : (options.stdio?.filter(({ fd }) => fd === 1 || fd === 2) ?? []);
    for (const stream of inherited) stream.fd = relayOf(stream.fd!);
    const result: unknown = Reflect.apply(real, this, args);
    if (inherited.length > 0) noteRelayed(waitsForChild ? undefined : (this as object));
    return result;
  };
}

/** Every way of opening a file or starting a process ends in a binding, and no module has to be loaded for those. */
export function keepOutputWhole(): void {
  const bindingOf = (name: string): Natives => openBinding(name) as Natives;
  const files = bindingOf('fs');
  if (process.platform !== 'linux' || !files.open) return;
  openToAppend(files, 'open', 1);
  openToAppend(files, 'openFileHandle', 1);
  openToAppend(files, 'writeFileUtf8', 2);
  sendPrintedBeforeCopying(files);
  // A thread has bindings of its own, which are out of reach.
  process.on('worker', sendPrinted);
  spawnWithRelays(bindingOf('spawn_sync'), true);
  spawnWithRelays(bindingOf('process_wrap').Process!.prototype as Natives, false);
}
