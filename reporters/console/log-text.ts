/**
 * Joins lines for a log that a CI system may be reading. GitHub obeys `::` at the start of a line, however far
 * indented, and `##[` anywhere in it. We print neither, so both can only come from a user's text.
 */
export function toLogText(lines: string[]): string {
  return `${lines.join('\n')}\n`.replace(/^([^\S\n]*)::/gm, '$1\\::').replaceAll('##[', '##\\[');
}
