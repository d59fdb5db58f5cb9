import { CellRefusal, type Notation } from './cells';

type Mark = NonNullable<Notation['decimal']>;

function numberPattern(decimal: string, group: string): RegExp {
  const grouped = `[1-9]\\d{0,2}([${group}'’ \u00a0\u202f])\\d{3}(?:\\1\\d{3})*`;
  return new RegExp(
    `^[-+−]?(?=[${decimal}]?\\d)(?:${grouped}|\\d+(?:_\\d+)*)?(?:[${decimal}]\\d*)?(?:e[-+]?\\d+)?$`,
    'i',
  );
}

const PATTERNS: Record<Mark, RegExp> = { '.': numberPattern('.', ','), ',': numberPattern(',', '.') };

/** The number as JavaScript spells it, if the text is one with this decimal mark. */
function respell(text: string, decimal: Mark): string | undefined {
  if (!PATTERNS[decimal].test(text)) return undefined;
  const separators = decimal === '.' ? /[,'’\s_]/g : /[.'’\s_]/g;
  return text.replace(separators, '').replace(',', '.').replace('−', '-');
}

/** The decimal mark that a cell proves, as `1,5` does and `1,500` does not. */
export function decimalMarkShownBy(text: string): Mark | undefined {
  const [withPoint, withComma] = [PATTERNS['.'].test(text), PATTERNS[','].test(text)];
  if (withPoint === withComma) return undefined;
  return withPoint ? '.' : ',';
}

/** East Asian keyboards type digits and signs at full width. */
function narrow(text: string): string {
  return text.replace(/[\uff0b-\uff19]/g, (character) => character.normalize('NFKC'));
}

function plainSpellingOf(typed: string, { decimal }: Notation): string | CellRefusal | undefined {
  const text = narrow(typed);
  const [, sign, prefixed] = /^([-+]?)(0x[\da-f]+|0b[01]+|0o[0-7]+)$/i.exec(text) ?? [];
  if (prefixed) return `${sign}${BigInt(prefixed)}`;
  const [withPoint, withComma] = [respell(text, '.'), respell(text, ',')];
  if (decimal) {
    const spelling = decimal === '.' ? withPoint : withComma;
    if (spelling !== undefined || (withPoint ?? withComma) === undefined) return spelling;
    return new CellRefusal(`is not written with the decimal mark '${decimal}', which these rows use`);
  }
  if (withPoint === undefined || withComma === undefined || withPoint === withComma) return withPoint ?? withComma;
  return new CellRefusal(
    `is ambiguous: it could be ${withPoint} or ${withComma}. Pass { decimal: '.' } or { decimal: ',' }`,
  );
}

export function readNumberCell(text: string, notation: Notation): number | CellRefusal | undefined {
  if (/^-?\d{1,15}$/.test(text)) return Number(text);
  // Python and R write these as nan and Inf.
  if (/^nan$/i.test(text)) return NaN;
  if (/^[-+]?(?:inf(?:inity)?|∞)$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  const spelling = plainSpellingOf(text, notation);
  if (typeof spelling !== 'string') return spelling;
  const value = Number(spelling);
  const wholeDigits = /^([-+]?\d+)(?:\.0*)?$/.exec(spelling)?.[1];
  if (Number.isFinite(value) && (wholeDigits === undefined || BigInt(wholeDigits) === BigInt(value))) return value;
  return new CellRefusal('is too large for a number to hold exactly. Declare the parameter as bigint or string');
}

export function readBigintCell(text: string, notation: Notation): bigint | CellRefusal | undefined {
  const spelling = plainSpellingOf(text.replace(/(?<=[\da-f])n$/i, ''), notation);
  if (typeof spelling !== 'string') return spelling;
  return /^[-+]?\d+$/.test(spelling) ? BigInt(spelling) : undefined;
}
