import { defineAnnotation, getAnnotatedMembers } from 'annot-test/annotations';

/** Shows a field or a getter as a column with this heading. */
export const Label = defineAnnotation('Label', {
  targets: ['field', 'accessor'],
  defaults: { value: '', align: 'left' as 'left' | 'right' },
  required: ['value'],
});

export function formatTable<Row extends object>(type: new (...args: never[]) => Row, rows: readonly Row[]): string[] {
  const columns = getAnnotatedMembers(Label, type).map(({ values, get }) => {
    const cells = [values.value, ...rows.map((row) => String(get(row)))];
    const width = Math.max(...cells.map((cell) => cell.length));
    return cells.map((cell) => (values.align === 'right' ? cell.padStart(width) : cell.padEnd(width)));
  });
  return Array.from({ length: rows.length + 1 }, (_, line) => columns.map((cells) => cells[line]).join(' | '));
}

export class OrderLine {
  @Label('Item') item: string;
  @Label({ value: 'Count', align: 'right' }) count: number;
  private readonly unitPrice: number;

  constructor(item: string, count: number, unitPrice: number) {
    this.item = item;
    this.count = count;
    this.unitPrice = unitPrice;
  }

  @Label({ value: 'Total', align: 'right' })
  get total(): string {
    return (this.count * this.unitPrice).toFixed(2);
  }
}
