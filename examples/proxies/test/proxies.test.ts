import { expect, FakeTimers, MethodSource, ParameterizedTest, Test, type FakeClock } from 'annot-test';
import { Warehouse, type Inventory } from '../src/inventory';
import { LoggingInventory, withLogging, type Log } from '../src/logging';
import { Pager } from '../src/pager';
import { RateLimitError } from '../src/rate-limit';

type Wrap = (real: Inventory, log: Log) => Inventory;

class LoggingTest {
  lines: string[] = [];
  log: Log = (line) => this.lines.push(line);

  static proxies(): [string, Wrap][] {
    return [
      ['hand-written', (real, log) => new LoggingInventory(real, log)],
      ['dynamic', withLogging],
    ];
  }

  @ParameterizedTest('the {0} proxy')
  @MethodSource('proxies')
  logsEachCallAndPassesItOn(_kind: string, wrap: Wrap) {
    const inventory = wrap(new Warehouse(), this.log);
    expect(inventory.add('bolt', 5)).toBe(5);
    expect(inventory.take('bolt', 2)).toBe(3);
    expect(() => inventory.take('nut', 1)).toThrow('Too few of nut.');
    expect(this.lines).toEqual(['add(bolt, 5)', 'take(bolt, 2)', 'take(nut, 1)']);
  }

  @Test
  theDynamicOneServesAnyObject() {
    expect(withLogging(new Set(['a']), this.log).has('a')).toBe(true);
    expect(this.lines).toEqual(['has(a)']);
  }
}

class RateLimitTest {
  @FakeTimers clock!: FakeClock;
  pager = new Pager();

  @Test
  refusesACallOverTheLimit() {
    this.pager.send('one');
    this.pager.send('two');
    expect(() => this.pager.send('three')).toThrow(RateLimitError);
    expect(this.pager.sent).toEqual(['one', 'two']);
  }

  @Test
  allowsACallAsSoonAsAnEarlierOneIsOldEnough() {
    this.pager.send('one');
    this.clock.tick(59_999);
    this.pager.send('two');
    expect(() => this.pager.send('too soon')).toThrow(RateLimitError);
    this.clock.tick(1);
    this.pager.send('three');
    expect(() => this.pager.send('too many')).toThrow(RateLimitError);
  }

  @Test
  countsEachObjectApart() {
    this.pager.send('one');
    this.pager.send('two');
    expect(() => new Pager().send('three')).not.toThrow();
  }
}
