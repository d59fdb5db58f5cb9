import { Draft, isDevice } from '../../system/user-files';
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
  private waiting = '';
  private draft?: Draft;

  constructor(
    private readonly path: string,
    private readonly hooks: { beforeWriting?(): void; afterWriting?(): void } = {},
  ) {}

  /** Finds out before the tests run whether their report could be written. */
  probe(): void {
    if (!isDevice(this.path)) new Draft(this.path).discard();
  }

  write(text: string): void {
    this.waiting += text;
    if (this.waiting.length > FILE_BUFFER_LENGTH) this.flush();
  }

  close(): void {
    if (this.waiting !== '') this.flush();
    if (!this.draft) return;
    this.draft.publish();
    this.draft = undefined;
    this.hooks.afterWriting?.();
  }

  discard(): void {
    this.waiting = '';
    this.draft?.discard();
    this.draft = undefined;
  }

  private flush(): void {
    if (!this.draft) this.hooks.beforeWriting?.();
    (this.draft ??= new Draft(this.path)).write(this.waiting);
    this.waiting = '';
  }
}
