import { closeSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { statOf } from '../../system/files';
import { disk } from '../../system/real-fs';
import type { TextOutput } from '../environment';

const FILE_BUFFER_LENGTH = 2 ** 20;

/** Where one reporter's text goes. */
export interface Sink {
  write(text: string): void;
  close(): void;
  /** Leaves no half-written report behind. */
  discard(): void;
}

/** Writes once for each turn of the event loop, and never while a worker's messages are being handled. */
export class StreamSink implements Sink {
  private waiting = '';

  constructor(readonly output: TextOutput) {}

  write(text: string): void {
    if (this.waiting === '') setImmediate(() => this.close());
    this.waiting += text;
  }

  close(): void {
    const text = this.waiting;
    this.waiting = '';
    if (text !== '') this.output.write(text);
  }

  discard(): void {
    this.close();
  }
}

/** The file appears under its name only when it is whole, and not at all if nothing was written. */
export class FileSink implements Sink {
  private readonly path: string;
  /** The same as `path` for a device or a pipe, which cannot be replaced. */
  private readonly draft: string;
  private waiting = '';
  private descriptor?: number;

  /** Removes the report of an earlier run. */
  constructor(
    path: string,
    private readonly makeFolder: (folder: string) => void = makeAnyFolder,
  ) {
    const stats = statOf(path);
    if (stats?.isDirectory()) throw new Error('it is a folder');
    const isDevice = stats !== undefined && (!stats.isFile() || path.startsWith('/dev/'));
    this.path = stats && !isDevice ? disk.realpathSync(path) : path;
    this.draft = isDevice ? path : `${this.path}.${process.pid}.tmp`;
    if (stats && !isDevice) rmSync(this.path);
  }

  /** Finds out before the tests run whether their report could be written. */
  probe(): void {
    if (this.draft === this.path) return;
    this.open();
    this.discard();
  }

  write(text: string): void {
    this.waiting += text;
    if (this.waiting.length > FILE_BUFFER_LENGTH) this.flush();
  }

  close(): void {
    if (this.waiting !== '') this.flush();
    if (!this.closeDescriptor()) return;
    if (this.draft !== this.path) renameSync(this.draft, this.path);
  }

  discard(): void {
    this.waiting = '';
    this.closeDescriptor();
    if (this.draft !== this.path && statOf(this.draft)) rmSync(this.draft);
  }

  private open(): number {
    if (this.descriptor === undefined) this.makeFolder(dirname(this.draft));
    return (this.descriptor ??= openSync(this.draft, this.draft === this.path ? 'a' : 'w'));
  }

  private flush(): void {
    writeFileSync(this.open(), this.waiting);
    this.waiting = '';
  }

  private closeDescriptor(): boolean {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
    return descriptor !== undefined;
  }
}

function makeAnyFolder(folder: string): void {
  mkdirSync(folder, { recursive: true });
}
