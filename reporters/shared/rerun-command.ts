import type { TestInfo } from '../../src/events/events';
import { typeErrorsId } from '../../src/events/names';
import { spellOutControls } from './text';

function quoteForShell(word: string): string {
  if (/^[\w@+:,./-][\w@+=:,./-]*$/.test(word)) return word;
  if (process.platform === 'win32') return `"${spellOutControls(word).replaceAll('"', '""')}"`;
  if (spellOutControls(word) === word && !word.includes('\n')) return `'${word.replaceAll("'", `'\\''`)}'`;
  return `$'${spellOutControls(word.replace(/[\\']/g, '\\$&')).replaceAll('\n', '\\n')}'`;
}

export function formatRerunCommand(rerunCommand: readonly string[], test: TestInfo): string {
  return [...rerunCommand, test.id === typeErrorsId(test.file) ? '--typecheck' : test.id].map(quoteForShell).join(' ');
}
