/** Converts between offsets and lines. Lines and columns count from 0, as in source maps. */
export class Lines {
  private readonly starts = [0];

  constructor(text: string) {
    const lineBreak = /\r\n?|[\n\u2028\u2029]/g;
    while (lineBreak.test(text)) this.starts.push(lineBreak.lastIndex);
  }

  lineAt(offset: number): number {
    return lastIndexAtMost(this.starts.length, (index) => this.starts[index]!, offset);
  }

  columnAt(offset: number): number {
    return offset - this.starts[this.lineAt(offset)]!;
  }

  offsetOf(line: number, column: number): number {
    return (this.starts[line] ?? Infinity) + column;
  }
}

/** In a sorted list, the index of the last value that does not exceed `limit`, or -1. */
export function lastIndexAtMost(length: number, valueAt: (index: number) => number, limit: number): number {
  let low = -1;
  let high = length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (valueAt(middle) <= limit) low = middle;
    else high = middle - 1;
  }
  return low;
}
