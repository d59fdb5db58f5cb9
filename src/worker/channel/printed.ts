import * as fs from 'node:fs';
import { MAX_OUTPUT_BYTES, type Printed } from './messages';

const { fstatSync, ftruncateSync, readSync } = fs;
const probe = Buffer.alloc(1);

/** Sent through a relay to learn when all before it has arrived. It is no part of the output. */
export const RELAY_MARK = '\0relayed\0';

/** One of the files that take a worker's standard output and error, whoever writes there and however. */
export class PrintedFile {
  private offset = 0;

  constructor(
    private readonly fd: number,
    private readonly stream: Printed['stream'],
  ) {}

  /** What was printed since the last call. */
  take(): Printed | undefined {
    if (readSync(this.fd, probe, 0, 1, this.offset) === 0) return undefined;
    const { size } = fstatSync(this.fd);
    const head = Buffer.alloc(Math.max(0, Math.min(size - this.offset, MAX_OUTPUT_BYTES)));
    const cutBytes = size - this.offset - readSync(this.fd, head, 0, head.length, this.offset);
    try {
      ftruncateSync(this.fd, 0);
    } catch {
      // Windows does not truncate a file that is open for appending.
      this.offset = size;
    }
    const text = head.toString().replaceAll(RELAY_MARK, '');
    if (text === '' && cutBytes === 0) return undefined;
    return { stream: this.stream, text: cutBytes > 0 ? text.replace(/\ufffd$/, '') : text, cutBytes };
  }
}
