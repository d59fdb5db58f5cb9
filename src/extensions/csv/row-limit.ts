// The engine has the last word on the limit, but a file must not be held and parsed just to hear it.
import { MAX_ROWS } from '../../api/marks/tests';
import { evidentEncodingOf } from './decode';
import { HEADER_RANGE } from './header';
import { disk } from '../../system/real-fs';

interface Reading {
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly numLinesToSkip?: number;
}

const CHUNK_BYTES = 2 ** 20;
const [QUOTE, LINE_FEED, RETURN, SPACE] = [0x22, 0x0a, 0x0d, 0x20];

/** Line breaks, quotes and delimiters are the same in all encodings but UTF-16. */
function* piecesOf(fd: number, stated: string | undefined): Generator<string> {
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for (let length = disk.readSync(fd, chunk); length > 0; length = disk.readSync(fd, chunk)) {
    const bytes = chunk.subarray(0, length);
    decoder ??= new TextDecoder(evidentEncodingOf(bytes, stated));
    yield decoder.decode(bytes, { stream: true });
  }
}

/** Counts the records that have a filled cell, piece by piece. */
class RecordCounter {
  count = 0;
  private readonly delimiters = new Uint8Array(2 ** 16);
  private linesToSkip: number;
  private isFilled = false;
  private isQuoted = false;
  /** At the start of a cell, or after a closing quote, where another makes a doubled one. */
  private mayOpenQuote = true;
  private previous = 0;

  constructor({ delimiter = ',;|', numLinesToSkip = 0 }: Reading) {
    for (const character of delimiter) this.delimiters[character.charCodeAt(0)] = 1;
    this.linesToSkip = numLinesToSkip;
  }

  add(text: string): void {
    for (let at = 0; at < text.length; at++) this.read(text.charCodeAt(at));
  }

  private read(code: number): void {
    const endsLine = code === RETURN || code === LINE_FEED;
    if (this.linesToSkip > 0) {
      if (endsLine && this.previous !== RETURN) this.linesToSkip--;
      this.previous = code;
    } else if (this.isQuoted) {
      this.isQuoted = code !== QUOTE;
    } else if (endsLine || this.delimiters[code] || code === 0x09) {
      this.isFilled &&= !endsLine;
      this.mayOpenQuote = true;
    } else if (code > SPACE) {
      if (!this.isFilled) this.count++;
      this.isFilled = true;
      this.isQuoted = this.mayOpenQuote &&= code === QUOTE;
    }
  }
}

/** `countHeadings` gets the top of the file, and says how many of its records are no rows. */
export function refuseHugeFile(
  path: string,
  name: string,
  reading: Reading,
  countHeadings: (top: string) => number,
): void {
  const fd = disk.openSync(path, 'r');
  try {
    if (disk.fstatSync(fd).size < 2 * MAX_ROWS) return;
    const counter = new RecordCounter(reading);
    let top: string | undefined;
    for (const piece of piecesOf(fd, reading.encoding)) {
      top ??= piece;
      counter.add(piece);
      if (counter.count > MAX_ROWS + 2 * HEADER_RANGE) break;
    }
    if (counter.count <= MAX_ROWS || counter.count - countHeadings(top!.replace(/\r\r?\n|\r/g, '\n')) <= MAX_ROWS)
      return;
    throw new RangeError(
      `${name} has more than ${MAX_ROWS.toLocaleString('en-US')} rows, which is the limit. Split it.`,
    );
  } finally {
    disk.closeSync(fd);
  }
}
