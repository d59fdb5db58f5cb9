import type { TestInfo } from '../../src/events/events';
import { typeErrorsId } from '../../src/events/names';
import { isWindows } from '../../src/system/platform';
import { disguiseId, quoteForWindows } from '../../src/system/windows/arguments';
import { spellOutControls } from './text';

function quoteForShell(word: string): string {
  if (isWindows) return quoteForWindows(spellOutControls(word));
  if (/^[\w@+:,./-][\w@+=:,./-]*$/.test(word)) return word;
  if (spellOutControls(word) === word && !word.includes('\n')) return `'${word.replaceAll("'", `'\\''`)}'`;
  return `$'${spellOutControls(word.replace(/[\\']/g, '\\$&')).replaceAll('\n', '\\n')}'`;
}

export function formatRerunCommand(rerunCommand: readonly string[], test: TestInfo): string {
  const id = isWindows ? disguiseId(test.id) : test.id;
  return [...rerunCommand, test.id === typeErrorsId(test.file) ? '--typecheck' : id].map(quoteForShell).join(' ');
}
