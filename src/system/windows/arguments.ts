// cmd.exe and PowerShell agree on no way to quote `%`, `$` and some other signs. So a test's id is spelled without them.
import { isFile } from '../files';

const UNSAFE = /%[\dA-F]{2}|[%$"`!^&|<>\u201c-\u201e\p{Cc}\u2028\u2029]|\\$|@(?=[\dA-F]{2}|u[\dA-F]{4})/gu;

/** `%2E` becomes `@2E`, and any other such sign is given by its code, as `$` by `@u0024`. */
export function disguiseId(id: string): string {
  const codeOf = (sign: string): string => sign.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  return id.replace(UNSAFE, (found) => (found.length > 1 ? `@${found.slice(1)}` : `@u${codeOf(found)}`));
}

function reveal(text: string): string {
  return text.replace(/@([\dA-F]{2})|@u([\dA-F]{4})/g, (_, kept: string | undefined, code: string) =>
    kept ? `%${kept}` : String.fromCharCode(parseInt(code, 16)),
  );
}

/** Any argument that is no id stays as it is. */
export function revealId(argument: string): string {
  const [, file, rest] = /^(.+?)(::.*)$/s.exec(argument) ?? [];
  return file === undefined ? argument : (isFile(file) ? file : reveal(file)) + reveal(rest!);
}

/** To PowerShell, a bare comma makes a list, and a leading `@` names a variable. */
export function quoteForWindows(word: string): string {
  if (/^(?:--[\w-]+|[\w+./][\w@+:./-]*)$/.test(word)) return word;
  return `"${word.replaceAll('"', '""').replace(/\\+$/, '$&$&')}"`;
}
