// The tables and titles of `.each` and `.for`.
import { inspect } from 'node:util';

type Display = typeof import('@vitest/utils/display');

export function titleOf(name: unknown): string {
  return typeof name === 'function' ? name.name || '<anonymous>' : String(name);
}

/** A template's first line names its columns. */
export function rowsOf(word: string, table: unknown, cells: readonly unknown[]): readonly unknown[] {
  if (!Array.isArray(table)) {
    // Vitest 3 and 4 take whatever has `forEach`.
    if (table instanceof Set) return [...table];
    throw new TypeError(`${word}() needs an array or a template of rows, but got ${inspect(table, { depth: 0 })}.`);
  }
  if (cells.length === 0) return table;
  const names = table.join('').trim().split('\n')[0]!.replaceAll(' ', '').split('|');
  return Array.from({ length: Math.floor(cells.length / names.length) }, (_, row) =>
    Object.fromEntries(names.map((name, column) => [name, cells[row * names.length + column]])),
  );
}

function valueAt(source: unknown, path: string): unknown {
  return path.split('.').reduce((value, key) => (value as Record<string, unknown> | undefined)?.[key], source);
}

/** Fills in `%s` and its kin, `%#`, `%$`, `$name` and `$0`. */
export function titleOfRow(template: string, values: readonly unknown[], index: number, display: Display): string {
  const [first] = values;
  const hasNames = typeof first === 'object' && first !== null && !Array.isArray(first);
  const numbered = template.replace(/%[%#$]/g, (mark) =>
    mark === '%%' ? mark : String(index + Number(mark === '%$')),
  );
  let next = 0;
  return numbered.replace(/%[sdjifoOc%]|\$([$\w.]+)/g, (mark, path: string | undefined) => {
    if (path === undefined) {
      const value = values[next++];
      return (mark === '%f' && Object.is(value, -0) ? '-' : '') + display.format(mark, value);
    }
    const isPosition = /^\d+$/.test(path);
    if (!hasNames && !isPosition) return mark;
    const named = hasNames ? valueAt(first, path) : undefined;
    return display.objDisplay(named === undefined && isPosition ? values[Number(path)] : named);
  });
}
