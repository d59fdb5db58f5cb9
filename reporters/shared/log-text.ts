// Text for a log that a CI system may be reading. Anywhere in a line, GitHub obeys `##[`, TeamCity `##teamcity[`, and
// Azure Pipelines `##[` and `##vso[`, and it warns of a bare `##vso`. GitHub also obeys `::` at the start of a line,
// however far indented. The formats that use this module print none of them, so each can only be a user's text.

/** The agents of GitHub and Azure compare text by culture, which passes over the characters that have no width. */
const UNSEEN = '\\0-\\x08\\x0e-\\x1a\\x1c-\\x1f\\x7f-\\x9f\\p{Default_Ignorable_Code_Point}';

const loosely = (word: string): string =>
  [...word].map((letter) => `[${UNSEEN}]*${letter.replace('[', '\\[')}`).join('');

/** Each matches the one character of a command that is to be spelled differently. */
let patterns: { hash: RegExp; colon: RegExp } | undefined;

function replaceCommands(text: string, hash: string, colon?: string): string {
  // The patterns take long to compile, and most runs never need them.
  if (!/#[^ -~]*#|^[^!-~\n]*:/m.test(text)) return text;
  patterns ??= {
    hash: new RegExp(`#(?=${['[', 'vso', 'teamcity['].map(loosely).join('|')})(?<=#[${UNSEEN}]*#)`, 'giu'),
    colon: new RegExp(`:(?=${loosely(':')})(?<=^(?:[^\\S\\n\\r\\ufeff]|[${UNSEEN}])*:)`, 'gmu'),
  };
  const replaced = text.replace(patterns.hash, hash);
  return colon === undefined ? replaced : replaced.replace(patterns.colon, colon);
}

/** Puts a backslash into each command. */
export function defuse(text: string): string {
  return replaceCommands(text, '#\\', '\\:');
}

/** `ownCommands` are whole lines that are meant for the CI system. */
export function toLogText(lines: string[], ownCommands: readonly string[] = []): string {
  if (ownCommands.length === 0) return defuse(`${lines.join('\n')}\n`);
  return `${lines.map((line) => (ownCommands.includes(line) ? line : defuse(line))).join('\n')}\n`;
}

/** One line of JSON that still parses to the same value. */
export function toLogJson(value: unknown, replacer?: (key: string, value: unknown) => unknown): string {
  return replaceCommands(JSON.stringify(value, replacer), '\\u0023');
}

/** XML or HTML that still parses to the same text. */
export function toLogMarkup(markup: string): string {
  return replaceCommands(markup, '&#35;', '&#58;');
}

const TEAMCITY_REPORT =
  /^##teamcity\[blockOpened name='Code Coverage Summary'\]\n(?:##teamcity\[buildStatisticValue key='\w+' value='\d+'\]\n){8}##teamcity\[blockClosed name='Code Coverage Summary'\]$/m;

/** The lines of the `teamcity` report. The other tables hold files' names, none of which is long enough to forge it. */
export function commandsOfCoverage(text: string): string[] {
  return TEAMCITY_REPORT.exec(text)?.[0].split('\n') ?? [];
}

interface Log {
  write(text: string): unknown;
}

/** The end of each log's unfinished line, in short. */
const openLines = new WeakMap<Log, string>();

/** For text that comes in pieces, where a command may be spread over several. Nothing is held back. */
export function writeToLog(log: Log, piece: string): void {
  const before = openLines.get(log) ?? '';
  const alone = before === '' ? defuse(piece) : defuse(`.${piece}`).slice(1);
  const whole = defuse(before + alone);
  // Where a command began in an earlier piece, this one is all that can still be changed.
  const text = whole.startsWith(before) ? whole.slice(before.length) : `\\${alone}`;
  const written = before + text;
  const line = written.slice(Math.max(written.lastIndexOf('\n'), written.lastIndexOf('\r')) + 1);
  const short = line.replace(/\s+/g, ' ');
  openLines.set(log, short.length > 100 ? `.${short.slice(-100)}` : short);
  log.write(text);
}
