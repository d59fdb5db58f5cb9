import { CellRefusal, type Notation } from './cells';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');

const TIME =
  /(?:T|,? +)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*([ap]m)?\s*(?:Z|UTC|GMT|([-+])(\d\d)(?::?([0-5]\d))?)?$/i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)$/;
const DAY_THEN_NAME = /^(?<day>\d\d?)\.?[- ](?<name>[a-z]{3,})\.?,?[- ](?<year>\d{4})$/i;
const NAME_THEN_DAY = /^(?<name>[a-z]{3,})\.? (?<day>\d\d?),? (?<year>\d{4})$/i;

type Day = [year: number, month: number, day: number];

/** The order that a cell proves, as 25/04/2025 does and 03/04/2025 does not. */
export function dateOrderShownBy(text: string): Notation['dateOrder'] {
  const [, first, , second] = YEAR_LAST.exec(text.replace(TIME, '')) ?? [];
  if (Number(first) > 12 === Number(second) > 12) return undefined;
  return Number(first) > 12 ? 'day-first' : 'month-first';
}

function readYearLast([text, first, separator, second, year]: RegExpExecArray, notation: Notation): Day | CellRefusal {
  if (year!.length === 2) return new CellRefusal('is ambiguous: its year has two digits. Write it as YYYY-MM-DD');
  const [a, b] = [Number(first), Number(second)];
  // Nobody who writes dates with dots puts the month first.
  const order = notation.dateOrder ?? dateOrderShownBy(text) ?? (separator === '.' ? 'day-first' : undefined);
  if (order || a === b || a > 12) return order === 'month-first' ? [Number(year), a, b] : [Number(year), b, a];
  return new CellRefusal(
    'is ambiguous: the day or the month could come first. ' +
      "Write it as YYYY-MM-DD, or pass { dateOrder: 'day-first' } or { dateOrder: 'month-first' }",
  );
}

function readDay(text: string, notation: Notation): Day | CellRefusal | undefined {
  const iso = YEAR_FIRST.exec(text);
  if (iso) return [Number(iso[1]), Number(iso[3]), Number(iso[4])];
  const yearLast = YEAR_LAST.exec(text);
  if (yearLast) return readYearLast(yearLast, notation);
  const { day, name, year } = (DAY_THEN_NAME.exec(text) ?? NAME_THEN_DAY.exec(text))?.groups ?? {};
  const month = name ? MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1 : 0;
  return month > 0 ? [Number(year), month, Number(day)] : undefined;
}

/** Milliseconds from midnight in UTC, or `NaN` for a time that no clock shows. */
function readTime(match: RegExpExecArray): number {
  const [, hourText, minute, second = 0, fraction = '', half, sign, zoneHours = 0, zoneMinutes = 0] = match;
  const isOnClock = Number(hourText) <= (half ? 12 : 23) && Number(minute) < 60 && Number(second) < 60;
  if (!isOnClock || Number(zoneHours) > 18) return NaN;
  const hour = half ? (Number(hourText) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hourText);
  const offset = (sign === '-' ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  const seconds = (hour * 60 + Number(minute) - offset) * 60 + Number(second);
  return seconds * 1000 + Number(fraction.padEnd(3, '0').slice(0, 3));
}

/** Without a zone it is in UTC, so that a row means the same on every machine. */
export function readDateCell(text: string, notation: Notation): Date | CellRefusal | undefined {
  const time = TIME.exec(text);
  const parts = readDay(text.slice(0, time?.index), notation);
  if (!Array.isArray(parts)) return parts;
  const [year, month, day] = parts;
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  const sinceMidnight = time ? readTime(time) : 0;
  const exists = date.getUTCMonth() === month - 1 && date.getUTCDate() === day && !Number.isNaN(sinceMidnight);
  return exists ? new Date(date.getTime() + sinceMidnight) : new CellRefusal('is a date or a time that does not exist');
}
