export interface Inventory {
  add(item: string, count: number): number;
  take(item: string, count: number): number;
}

/** Both methods return how many are in stock afterwards. */
export class Warehouse implements Inventory {
  readonly #stock = new Map<string, number>();

  add(item: string, count: number): number {
    const total = (this.#stock.get(item) ?? 0) + count;
    this.#stock.set(item, total);
    return total;
  }

  take(item: string, count: number): number {
    if (count > (this.#stock.get(item) ?? 0)) throw new RangeError(`Too few of ${item}.`);
    return this.add(item, -count);
  }
}
