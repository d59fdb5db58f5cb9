// Text for a log that a CI system may be reading. GitHub obeys `::` at the start of a line, however far indented,
// and `##[` anywhere in it. The formats that use this module print neither, so both can only be a user's text.

export function toLogText(lines: string[]): string {
  return `${lines.join('\n')}\n`.replace(/^([^\S\n]*)::/gm, '$1\\::').replaceAll('##[', '##\\[');
}

/** One line of JSON that still parses to the same value. */
export function toLogJson(value: unknown, replacer?: (key: string, value: unknown) => unknown): string {
  return JSON.stringify(value, replacer).replaceAll('##[', '##\\u005b');
}
