import { DynamicContainer, DynamicTest, isDynamicNode } from '../../api/dynamic-test';
import { MAX_ROWS } from '../../api/marks/tests';
import { showArgument } from './row-names';
import { tooMany } from './rows';
import type { TestNode } from './tree';

const MAX_DEPTH = 100;

interface Level {
  readonly items: Iterator<unknown> | AsyncIterator<unknown>;
  /** The names of the containers so far, as the start of a test's name. */
  readonly prefix: string;
}

/** Reads what a factory gave, depth first, and no further than it is asked to. */
export class DynamicSource {
  private readonly levels: Level[] = [];
  private containerCount = 0;

  constructor(
    private readonly test: TestNode,
    result: unknown,
  ) {
    this.enter(result, '');
  }

  /** Takes up to `count` tests. Fewer mean that the source has ended. */
  async take(count: number): Promise<DynamicTest[]> {
    const taken: DynamicTest[] = [];
    while (taken.length < count && this.levels.length > 0) {
      const { items, prefix } = this.levels.at(-1)!;
      const step = items.next();
      const { done, value } = step instanceof Promise ? await step : step;
      if (done) this.levels.pop();
      else if (value instanceof DynamicContainer) this.enter(value.children, `${prefix}${value.name} > `);
      else if (value instanceof DynamicTest)
        taken.push(prefix ? new DynamicTest(prefix + value.name, value.run) : value);
      else {
        throw new TypeError(
          `${this.test.name}() gave ${showArgument(value)}, which is no test. Make it with dynamicTest(name, fn).`,
        );
      }
    }
    return taken;
  }

  async close(): Promise<void> {
    for (const { items } of this.levels.splice(0).reverse()) await items.return?.();
  }

  private enter(children: unknown, prefix: string): void {
    const { test } = this;
    if (this.containerCount++ > MAX_ROWS) throw tooMany(test, 'dynamic containers');
    if (this.levels.length > MAX_DEPTH)
      throw new RangeError(`${test.name}() nests more than ${MAX_DEPTH} containers. Check that none holds itself.`);
    const made = (isDynamicNode(children) ? [children] : children) as Iterable<unknown> & AsyncIterable<unknown>;
    const open = typeof made === 'object' ? (made?.[Symbol.asyncIterator] ?? made?.[Symbol.iterator]) : undefined;
    if (open) return void this.levels.push({ items: open.call(made), prefix });
    throw new TypeError(
      `${test.name}() returned ${showArgument(children)}. Return an array of dynamicTest values, or yield them.`,
    );
  }
}
