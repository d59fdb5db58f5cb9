import { readFileSync } from 'node:fs';
import { formatPrice } from '../../prices/src/format';

export function totalOf(items: readonly string[]): string {
  const catalog = JSON.parse(readFileSync('catalog.json', 'utf8')) as Record<string, number>;
  const cents = items.reduce((sum, item) => sum + (catalog[item] ?? 0), 0);
  return formatPrice(cents, process.env.CURRENCY ?? 'USD');
}
