import { disk } from '../../system/real-fs';
import { MAX_OUTPUT_BYTES, type Printed } from './messages';

const { fstatSync, ftruncateSync, readSync } = disk;
const probe = Buffer.alloc(1);

/** Sent through a relay to learn when all before it has arrived. It is no part of the output. */
export const RELAY_MARK = '\0relayed\0';

/** Past this, a file is emptied even while a child may be writing to it. */
const MAX_KEPT_BYTES = 64 * 2 ** 20;

/** One of the files that take a worker's standard output and error, whoever writes there and however. */
export class PrintedFile {
  constructor(
    private readonly fd: number,
    private readonly stream: Printed['stream'],
    private offset = 0,
  ) {}

  /** What was printed since the last call. Emptying a file that `isStillWritten` would lose what arrives meanwhile. */
  take(isStillWritten = false): Printed | undefined {
    if (this.offset === 0 && readSync(this.fd, probe, 0, 1, 0) === 0) return undefined;
    const { size } = fstatSync(this.fd);
    const start = size < this.offset ? 0 : this.offset;
    const end = size - start >= RELAY_MARK.length && this.endsWithMark(size) ? size - RELAY_MARK.length : size;
    const head = Buffer.alloc(Math.min(end - start, MAX_OUTPUT_BYTES));
    const cutBytes = end - start - readSync(this.fd, head, 0, head.length, start);
    const [offsetBefore, text] = [this.offset, head.toString().replaceAll(RELAY_MARK, '')];
    this.offset = (isStillWritten && size < MAX_KEPT_BYTES) || !this.empty() ? size : 0;
    if (text === '' && cutBytes === 0 && this.offset >= offsetBefore) return undefined;
    const whole = cutBytes > 0 ? text.replace(/\ufffd$/, '') : text;
    return { stream: this.stream, text: whole, cutBytes, nextOffset: this.offset };
  }

  private endsWithMark(size: number): boolean {
    const tail = Buffer.alloc(RELAY_MARK.length);
    readSync(this.fd, tail, 0, tail.length, size - tail.length);
    return tail.toString() === RELAY_MARK;
  }

  private empty(): boolean {
    try {
      ftruncateSync(this.fd, 0);
      return true;
    } catch {
      // Windows does not truncate a file that is open for appending.
      return false;
    }
  }
}
