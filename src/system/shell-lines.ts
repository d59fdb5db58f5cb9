// Reads a line as the shell that runs it would.
import { win32 } from 'node:path';

interface Grammar {
  readonly token: RegExp;
  /** The tokens after which a command starts. */
  readonly separator: RegExp;
  /** What may stand before a command's name. */
  readonly prelude: RegExp;
  readonly quoting: RegExp;
}

const SH: Grammar = {
  token: /\d*[<>]+&?\s*[^\s;&|()]+|(?:"(?:\\.|[^"\\])*"|'[^']*'|\\.|[^\s;&|()`"'\\<>])+|[;&|()`\n]/g,
  separator: /^[;&|(`\n]$/,
  prelude: /^(?:\w+=|\d*[<>]|\)$)/,
  quoting: /["']/g,
};

/** Only `^` escapes, and only `"` quotes, to the end of the line if need be. A bracket groups only before a command. */
const CMD: Grammar = {
  token: /\d?[<>]+(?:&\d|\s*(?:"[^"]*"?|[^\s&|<>"])+)|[&|\n(@]|(?:"[^"\n]*"?|\^.|[^\s&|<>"^])+/gs,
  separator: /^[&|\n]$/,
  prelude: /^(?:\d?[<>]|[(@]$|\)+$)/,
  quoting: /["^]|\)+$/g,
};

/** A backtick escapes, a backslash does not, and a command can also stand in brackets or braces. */
const POWERSHELL: Grammar = {
  token: /[\d*]?>+(?:&\d|\s*[^\s;&|(){}]+)|(?:"(?:`.|[^"`])*"|'[^']*'|`.|[^\s;&|(){}`"'>])+|[;&|(){}\n]/gs,
  separator: /^[;&|({\n]$/,
  prelude: /^(?:[\d*]?>|[)}]$)/,
  quoting: /["'`]/g,
};

function grammarOf(shell: string): Grammar {
  const name = win32.basename(shell);
  return /^cmd(?:\.exe)?$/i.test(name) ? CMD : /^(?:pwsh|powershell)(?:\.exe)?$/i.test(name) ? POWERSHELL : SH;
}

/** The first word of each command. `argument` is the last that Node gives the shell. */
export function programsIn(shell: string, argument: string): string[] {
  const grammar = grammarOf(shell);
  // For cmd.exe, Node puts the whole line in quotes.
  const line = grammar === CMD ? argument.replace(/^"(.*)"$/s, '$1') : argument;
  const programs: string[] = [];
  let isAtStart = true;
  for (const token of line.match(grammar.token) ?? []) {
    if (grammar.separator.test(token)) isAtStart = true;
    else if (isAtStart && !grammar.prelude.test(token)) {
      programs.push(token.replace(grammar.quoting, ''));
      isAtStart = false;
    }
  }
  return programs;
}
