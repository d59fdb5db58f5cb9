import { defuse } from '../shared/log-text';
import { printable, shorten } from '../shared/text';

/** GitHub cuts an annotation's message at about this length. */
const MAX_MESSAGE_LENGTH = 4000;

export type Properties = Record<string, string | number | undefined>;

function percentEncode(text: string, special: RegExp): string {
  // The dot stands for the start of the command: no user's text starts this line.
  return defuse(`.${printable(text).replace(special, encodeURIComponent)}`).slice(1);
}

export function formatCommand(name: 'error' | 'warning', properties: Properties, message: string): string {
  const pairs = Object.entries(properties)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${percentEncode(String(value), /[%\n:,]/g)}`);
  return `::${name} ${pairs.join(',')}::${percentEncode(shorten(message, MAX_MESSAGE_LENGTH), /[%\n]/g)}\n`;
}
