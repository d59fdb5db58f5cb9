const CENTS_BY_SKU = new Map([
  ['PROD-1', 1250],
  ['PROD-2', 399],
]);

export function unitPrice(sku: string): number {
  const cents = CENTS_BY_SKU.get(sku);
  if (cents === undefined) throw new RangeError(`There is no product ${sku}.`);
  return cents;
}
