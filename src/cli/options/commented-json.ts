import { Lines } from '../../system/lines';

/** Reads JSON as tsc reads a tsconfig: with comments and trailing commas. */
export function parseCommentedJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const { parse, printParseErrorCode } = require('jsonc-parser') as typeof import('jsonc-parser');
    const faults: import('jsonc-parser').ParseError[] = [];
    const value: unknown = parse(text, faults, { allowTrailingComma: true });
    if (!faults[0]) return value;
    const [{ error, offset }, lines] = [faults[0], new Lines(text)];
    const fault = printParseErrorCode(error)
      .replace(/\B[A-Z]/g, ' $&')
      .toLowerCase();
    const place = `line ${lines.lineAt(offset) + 1}, column ${lines.columnAt(offset) + 1}`;
    throw new SyntaxError(`It is not JSON: ${fault} at ${place}.`);
  }
}
