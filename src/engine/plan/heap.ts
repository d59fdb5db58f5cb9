/** From this many rows of one method on, they are most of the heap. */
export const MANY_ROWS = 100_000;

/** A worker lets its heap double between two collections, which is quick while the heap is small. */
export function collectMoreOften(): void {
  (require('node:v8') as typeof import('node:v8')).setFlagsFromString('--heap-growing-percent=25');
}
