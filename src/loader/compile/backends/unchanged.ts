import type { Emitted } from '../output';

/** For JavaScript that Node runs as it is. Each word and sign maps to itself. */
export function unchanged(code: string): Emitted {
  const { encode } = require('@jridgewell/sourcemap-codec') as typeof import('@jridgewell/sourcemap-codec');
  const lines = code
    .split(/\r\n?|[\n\u2028\u2029]/)
    .map((text, line) =>
      Array.from(text.matchAll(/[\w$]+|\S/g), ({ index }): [number, 0, number, number] => [index, 0, line, index]),
    );
  return { code, mappings: encode(lines) };
}
