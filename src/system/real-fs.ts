// Tests stub `fs`, and libraries such as mock-fs go below it, to Node's binding. This file is loaded before any test.
import fs from 'node:fs';
import { openBinding } from './node-internals/bindings';

const { apply, defineProperty, getOwnPropertyDescriptor } = Reflect;

const binding = openBinding('fs');

function functionsOf(owner: object, names: readonly string[]): { owner: object; name: string; value: unknown }[] {
  return names
    .map((name) => ({ owner, name, value: getOwnPropertyDescriptor(owner, name)?.value as unknown }))
    .filter(({ value }) => typeof value === 'function');
}

let originals: ReturnType<typeof functionsOf>;
let [open, stat, writeString]: unknown[] = [];

/** Call this again after the runner itself has changed `fs` for good. */
export function takeFsAsReal(): void {
  ({ open, stat, writeString } = binding);
  originals = [
    ...functionsOf(fs, Object.keys(fs)),
    ...functionsOf(binding, Object.keys(binding)),
    ...functionsOf(process, ['cwd']),
  ];
}

takeFsAsReal();

let depth = 0;

/** Runs synchronous work, such as a library's, with the real file system in the place of any stub or fake. */
export function withRealFs<Result>(work: () => Result): Result {
  if (depth > 0) return work();
  const displaced: { owner: object; name: string; stub: PropertyDescriptor }[] = [];
  for (let index = 0; index < originals.length; index++) {
    const { owner, name, value } = originals[index]!;
    const stub = getOwnPropertyDescriptor(owner, name);
    if (stub && stub.value !== value && defineProperty(owner, name, { value, writable: true }))
      displaced[displaced.length] = { owner, name, stub };
  }
  depth++;
  try {
    return work();
  } finally {
    depth--;
    for (let index = 0; index < displaced.length; index++) {
      const { owner, name, stub } = displaced[index]!;
      defineProperty(owner, name, stub);
    }
  }
}

/** For a function that calls others of `fs`. */
function guarded<Call extends (...args: never[]) => unknown>(call: Call): Call {
  return ((...args) => withRealFs(() => apply(call, fs, args))) as Call;
}

/** For one that goes straight to the binding, which takes less checking. */
function direct<Call extends (...args: never[]) => unknown>(call: Call): Call {
  const slowly = guarded(call);
  return ((...args) => {
    const isReal = binding.open === open && binding.stat === stat && binding.writeString === writeString;
    return apply(isReal ? call : slowly, fs, args);
  }) as Call;
}

const [openSync, closeSync] = [direct(fs.openSync), direct(fs.closeSync)];
const [fstatSync, readSync] = [direct(fs.fstatSync), direct(fs.readSync)];
const readWhole = guarded(fs.readFileSync);
const { allocUnsafe } = Buffer;

/** Node's own `readFileSync` calls `fs.openSync`, which may be a stub. */
function readFileSync(path: string): Buffer {
  const fd = openSync(path, 'r');
  try {
    const { size } = fstatSync(fd);
    const bytes = allocUnsafe(size);
    // A pipe has no size, and a file may be cut while it is read.
    return size > 0 && readSync(fd, bytes, 0, size, 0) === size ? bytes : readWhole(fd);
  } finally {
    closeSync(fd);
  }
}

/** The real file system, whatever a test has done to `fs`. */
export const disk = {
  readFileSync,
  openSync,
  closeSync,
  readSync,
  fstatSync,
  writeSync: direct(fs.writeSync),
  ftruncateSync: direct(fs.ftruncateSync),
  statSync: direct(fs.statSync),
  realpathSync: direct(fs.realpathSync.native),
  lstatSync: direct(fs.lstatSync),
  existsSync: direct(fs.existsSync),
  chmodSync: direct(fs.chmodSync),
  mkdtempSync: direct(fs.mkdtempSync),
  renameSync: direct(fs.renameSync),
  mkdirSync: direct(fs.mkdirSync),
  readdirSync: guarded(fs.readdirSync),
  writeFileSync: guarded(fs.writeFileSync),
  rmSync: guarded(fs.rmSync),
};
