import type { EventEmitter } from 'node:events';
import type { Readable } from 'node:stream';
import type { Change, Watched } from './watched-object';

const { getOwnPropertyNames, is } = Object;

export function attempt(work: () => unknown): boolean {
  try {
    work();
    return true;
  } catch {
    return false;
  }
}

/** State that sits behind a getter and a setter, where comparing properties cannot see it. */
export function watchValue<Value>(read: () => Value, write: (value: Value) => unknown): Watched {
  let known = read();
  return {
    collect(changes) {
      const before = known;
      // Reading the working folder throws once it has been deleted.
      if (!attempt(() => (known = read()))) known = undefined as Value;
      if (!is(known, before)) changes[changes.length] = { undo: () => attempt(() => write(before)) };
    },
  };
}

function watchEnvironment(): Watched {
  const { env } = process;
  let names = getOwnPropertyNames(env);
  let known = { ...env };
  const set = (name: string, value: string | undefined): boolean =>
    value === undefined ? delete env[name] : Reflect.set(env, name, value);
  // A copy asks the system twice for each variable.
  const isUnchanged = (): boolean => {
    for (let index = 0; index < names.length; index++) if (env[names[index]!] !== known[names[index]!]) return false;
    return getOwnPropertyNames(env).length === names.length;
  };
  return {
    collect(changes) {
      if (isUnchanged()) return;
      const before = known;
      const after = (known = { ...env });
      names = getOwnPropertyNames(env);
      const add = (key: string): void => void (changes[changes.length] = { undo: () => set(key, before[key]) });
      for (const name in before) if (before[name] !== after[name]) add(name);
      for (const name in after) if (!(name in before)) add(name);
    },
  };
}

type Listening = [event: string | symbol, listener: (...args: unknown[]) => void];

export function watchListeners(emitter: EventEmitter): Watched {
  const list = (): Listening[] =>
    emitter
      .eventNames()
      .flatMap((event) => emitter.rawListeners(event).map((listener) => [event, listener] as Listening));
  const lacks = (listings: Listening[], [event, listener]: Listening): boolean =>
    !listings.some((other) => other[0] === event && other[1] === listener);
  let known = list();
  return {
    collect(changes) {
      const before = known;
      const after = (known = list());
      const change = (listening: Listening, undo: 'on' | 'off'): Change => ({
        undo: () => attempt(() => emitter[undo](...listening)),
      });
      for (const listening of after) if (lacks(before, listening)) changes.push(change(listening, 'off'));
      for (const listening of before) if (lacks(after, listening)) changes.push(change(listening, 'on'));
    },
  };
}

const { cwd, chdir } = process;

/** graceful-fs, which `expect` and many packages load, remembers the working folder until it sees a `chdir`. */
export function announceWorkingFolder(): void {
  attempt(() => process.chdir(cwd()));
}

export function watchProcessState(): Watched[] {
  const { umask, hasUncaughtExceptionCaptureCallback, setUncaughtExceptionCaptureCallback } = process;
  return [
    watchEnvironment(),
    watchValue(cwd, chdir),
    watchValue(() => umask(), umask),
    watchValue(hasUncaughtExceptionCaptureCallback, () => setUncaughtExceptionCaptureCallback(null)),
    watchValue(
      () => process.title,
      (title) => (process.title = title),
    ),
  ];
}

/** What has been read from a stream cannot be put back. */
export function watchReading(stream: Readable): Watched {
  const read = (): string =>
    `${stream.readableFlowing === true} ${stream.readableDidRead} ${stream.readableLength} ${stream.readableEncoding} ${stream.readable}`;
  let known = read();
  return {
    collect(changes) {
      if (known !== (known = read())) changes[changes.length] = { object: process, key: 'stdin', undo: () => false };
    },
  };
}
