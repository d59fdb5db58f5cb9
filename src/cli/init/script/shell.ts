// As much of a shell's grammar as tells the commands of a script apart. Words stay as they were written.

export interface Statement {
  /** What stands between it and the one before, such as `&&`, `(` or `then`. */
  readonly operators: readonly string[];
  readonly words: readonly string[];
  /** Its redirections, and the commands that it is piped to. */
  readonly tail: readonly string[];
}

const WORD =
  /(?:\$\((?:[^()]|\([^()]*\))*\)|`[^`]*`|[<>]&|&>|\\.|"(?:\\.|[^"\\])*"|'[^']*'|[@?+*!]\([^\s()]*\)|[^\s;&|()])+/s;
const TOKEN = new RegExp(`${WORD.source}|&&|\\|\\||[;&|()\\n]`, 'gs');
const OPERATOR = /^(?:&&|\|\||[;&()\n])$/;
const KEYWORD = /^(?:if|then|elif|else|fi|while|do|done|[!{}])$/;
const STARTS_TAIL = /^(?:\||[\d&]?[<>].*)$/s;

export const ASSIGNMENT = /^[A-Za-z_]\w*=/;

export function wordsOf(text: string): string[] {
  return text.match(TOKEN) ?? [];
}

export function unquote(word: string): string {
  return word.replace(
    /"((?:\\.|[^"\\])*)"|'([^']*)'|\\(\W)/gs,
    (_, double?: string, single?: string, escaped?: string) =>
      double?.replace(/\\(["$`\\])/g, '$1') ?? single ?? escaped!,
  );
}

/** In double quotes, which cmd.exe knows too. */
export function quote(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `"${text.replace(/["`]|\$(?=[\w({])|\\(?=["`$\\]|$)/g, '\\$&')}"`;
}

/** Whether only the shell knows what it says. */
export function isComputed(word: string): boolean {
  return /\$[\w({@*]|`|%\w+%/.test(word.replace(/\\.|("(?:\\.|[^"\\])*")|'[^']*'/gs, '$1'));
}

export function statementsOf(script: string): Statement[] {
  const statements = [{ operators: [] as string[], words: [] as string[], tail: [] as string[] }];
  for (const token of wordsOf(script)) {
    const { operators, words, tail } = statements.at(-1)!;
    const isStart = words.length + tail.length === 0;
    if (isStart && (OPERATOR.test(token) || KEYWORD.test(token))) operators.push(token);
    else if (OPERATOR.test(token)) statements.push({ operators: [token], words: [], tail: [] });
    else (tail.includes('|') || STARTS_TAIL.test(token) || /[<>]$/.test(tail.at(-1) ?? '') ? tail : words).push(token);
  }
  return statements;
}

export function scriptOf(statements: readonly Statement[]): string {
  const words = statements.flatMap(({ operators, words, tail }) => [...operators, ...words, ...tail]);
  return words.reduce((text, word) => text + (/^$|\($/.test(text) || /^[;)]$/.test(word) ? '' : ' ') + word, '');
}

/** A changed command in the place of a quoted one, whose variables the same shell expands as before. */
export function requote(word: string, command: string): string {
  return word.startsWith("'") ? `'${command.replaceAll("'", "'\\''")}'` : `"${command.replace(/["\\]/g, '\\$&')}"`;
}
