import { readFileSync } from 'node:fs';
import { plainText } from '../../../reporters/shared/text';
import { projectPath } from '../../system/paths';
import { messageOf, UsageError } from '../exit-codes';

type Entry = [id: string, title: string];

/** An id in quotes or up to the first separator, then the title. A list's bullet may stand in front. */
const LINE = /^(?:[-*•]\s+)?(?:"([^"]+)"|([^\s,;|]+?)[:.]?(?=[\s,;|]|$))[\s,;|]*(?:[-–—:]\s+)?(.*)$/s;
/** `#47` is an id, not a comment. */
const SAYS_NOTHING = /^(?:#(?![\w-]*\d)|\/\/|```|sep=.$|[\s,;|":-]*$)/;
const ID_COLUMN = /^(?:id|use[ _-]?cases?(?:[ _-]?id)?)$/i;
const TITLE_COLUMN = /^(?:title|description|name|summary)$/i;
/** A title or a note may stand above a header, but not much more. */
const MAX_LINES_ABOVE_HEADER = 5;

const DELIMITERS = ['\t', ';', ',', '|'];

function cellsOf(line: string, delimiter: string): string[] {
  return line.split(delimiter).map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'));
}

/** Gives nothing unless the text is a table with a header, as a spreadsheet saves it. */
function readTable(lines: readonly string[]): Entry[] | undefined {
  for (const [index, line] of lines.slice(0, MAX_LINES_ABOVE_HEADER + 1).entries()) {
    for (const delimiter of DELIMITERS.filter((candidate) => line.includes(candidate))) {
      const header = cellsOf(line, delimiter);
      const [idAt, titleAt] = [ID_COLUMN, TITLE_COLUMN].map((column) => header.findIndex((name) => column.test(name)));
      // Lower down, one word alone could be a use case's title.
      if (idAt === -1 || (titleAt === -1 && (index > 0 || idAt !== 0))) continue;
      const { parse } = require('csv-parse/sync') as typeof import('csv-parse/sync');
      const rows = parse(lines.slice(index + 1).join('\n'), {
        delimiter,
        relax_column_count: true,
        relax_quotes: true,
      });
      return rows.map((cells): Entry => {
        if (cells[idAt!]?.trim()) return [cells[idAt!]!, cells[titleAt === -1 ? 1 : titleAt!] ?? ''];
        throw new Error(`the row '${cells.join(delimiter)}' has no id. Give it one, or remove it.`);
      });
    }
  }
  return undefined;
}

function readList(lines: readonly string[]): Entry[] {
  const entries = lines.map((line): Entry => {
    const [, quoted, bare, rest = ''] = LINE.exec(line.replace(/^[\s,;|]+/, '')) ?? [];
    const title = rest.replace(/[\s,;|]+$/, '');
    return [quoted ?? bare ?? line, /^".*"$/s.test(title) ? title.slice(1, -1).replaceAll('""', '"') : title];
  });
  const [id = '', title = ''] = entries[0] ?? [];
  return ID_COLUMN.test(id) && (title === '' || TITLE_COLUMN.test(title)) ? entries.slice(1) : entries;
}

/** The required ids, each with its title or ''. */
export function readUseCaseFile(path: string, root: string): Map<string, string> {
  const shown = projectPath(root, path);
  const { decodeCsv } = require('../../extensions/csv/decode') as typeof import('../../extensions/csv/decode');
  const titles = new Map<string, string>();
  try {
    const text = plainText(decodeCsv(readFileSync(path), undefined, 'it')).normalize();
    const lines = text.split('\n').filter((line) => !SAYS_NOTHING.test(line.trim()));
    for (const [id, title] of readTable(lines) ?? readList(lines))
      titles.set(id.trim(), titles.get(id.trim()) || title.trim());
  } catch (error) {
    const reason = messageOf(error)
      .replace(/^it:/, 'line ')
      .replace(/Save it as CSV.*/, 'Save it as text in UTF-8.');
    throw new UsageError(`Cannot read the use cases in ${shown}: ${reason}`);
  }
  if (titles.size > 0) return titles;
  throw new UsageError(`${shown} lists no use case. Write one id on each line, with an optional title.`);
}
