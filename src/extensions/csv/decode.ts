import { isUtf8 } from 'node:buffer';

const SAVE_AS_UTF8 = 'Save it as CSV in UTF-8';

function decodeAs(bytes: Buffer, encoding: string, name: string): string {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Unless it streams, the decoder of some versions of Node reads Windows-1252 as Latin-1, and loses € and curly quotes.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw new Error(`${name} is not valid ${encoding}. ${SAVE_AS_UTF8}, or pass its { encoding }.`);
  }
}

function markedEncodingOf(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 3);
  if (start.startsWith('fffe')) return 'utf-16le';
  if (start.startsWith('feff')) return 'utf-16be';
  return start === 'efbbbf' ? 'utf-8' : undefined;
}

/** In UTF-16, one byte of every delimiter, digit and line break is zero. */
function wideEncodingOf(bytes: Buffer): string | undefined {
  let lean = 0;
  for (const [offset, byte] of bytes.subarray(0, 4096).entries()) if (byte === 0) lean += offset % 2 === 1 ? 1 : -1;
  if (Math.abs(lean) < 2 || bytes.length % 2 === 1) return undefined;
  return lean > 0 ? 'utf-16le' : 'utf-16be';
}

/** What the first bytes of a file show of its encoding. */
export function evidentEncodingOf(bytes: Buffer, stated: string | undefined): string | undefined {
  return markedEncodingOf(bytes) ?? stated ?? wideEncodingOf(bytes);
}

/**
 * Western text has its accented letters singly, among plain ones. Runs of them, symbols within a word, or a sequence
 * that is good UTF-8 mean some other encoding, or a mixture, and nothing in the file says which.
 */
const NOT_WESTERN =
  /[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|[a-z][\xa1-\xac\xaf\xb1\xb3\xb6\xb9\xbc-\xbf][a-z]|\xc3[\x80-\xbf]/;

function guessEncoding(bytes: Buffer, name: string): string {
  if (isUtf8(bytes)) return 'utf-8';
  const text = bytes.toString('latin1');
  const doubt = text.search(NOT_WESTERN);
  if (doubt < 0) return 'windows-1252';
  throw new Error(
    `${name}:${text.slice(0, doubt).split('\n').length} is neither UTF-8 nor Windows-1252, so its encoding is ambiguous. ` +
      `${SAVE_AS_UTF8}, or name the encoding, as in { encoding: 'windows-1251' }.`,
  );
}

/** The text of a file, with `\n` for every kind of line break. A byte-order mark wins over `encoding`. */
export function decodeCsv(bytes: Buffer, encoding: string | undefined, name: string): string {
  if (/^(?:504b0304|d0cf11e0|1f8b)/.test(bytes.toString('hex', 0, 4))) {
    throw new Error(`${name} is a workbook or an archive, not text. ${SAVE_AS_UTF8}.`);
  }
  const chosen = evidentEncodingOf(bytes, encoding) ?? guessEncoding(bytes, name);
  const text = decodeAs(bytes, chosen, name);
  if (text.includes('\0'))
    throw new Error(`${name} holds NUL characters, so it is not ${chosen} text. ${SAVE_AS_UTF8}.`);
  // eslint-disable-next-line no-control-regex -- old Windows tools end a file with Ctrl-Z
  return text.replace(/\r\r?\n|\r/g, '\n').replace(/^\ufeff+|\x1a$/g, '');
}
