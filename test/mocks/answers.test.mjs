import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runProject } from '../support/project.mjs';
import { gatherSituations } from './support/situations.mjs';

const situation = gatherSituations();

situation(
  'empty answers follow the declared return type',
  `
  type Names = readonly string[];
  interface Repository<T> { first(): T; load(): Promise<T> }
  interface Store extends Repository<Names> {
    text(): string; count: () => number; has(x: unknown): x is string; big(): bigint; index(): Map<string, number>; tags(): Set<string>;
    table(): Record<string, number>; maybe(): string | undefined; nullable(): Order | null; order(): Order; pair(): [string, number];
    save(): Promise<void>; stream(): AsyncIterable<string>; pick<T>(): T; label: string;
  }
  abstract class Disk { abstract size(): number; async flush() {} list = (): string[] => ['real']; }
  class EmptyTest {
    @Mock({ answers: 'empty' }) store!: Store;
    @Mock(Disk, { answers: 'empty' }) disk!: Disk;
    @Mock({ answers: 'empty' }) fetchAll!: () => Promise<Order[]>;
    @Test async ofAnInterface() {
      const s = this.store;
      expect([s.text(), s.count(), s.has(1), s.big(), s.index(), s.tags(), s.table(), s.first()]).toStrictEqual(['', 0, false, 0n, new Map(), new Set(), {}, []]);
      expect([s.nullable(), s.maybe(), s.order(), s.pair(), s.pick(), s.label]).toStrictEqual([null, ...Array(5).fill(undefined)]);
      await expect(s.load()).resolves.toEqual([]);
      await expect(s.save()).resolves.toBe(undefined);
      expect((await s.stream()[Symbol.asyncIterator]().next()).done).toBe(true);
      expect(s.first()).not.toBe(s.first());
    }
    @Test async ofAClassOrAFunction() {
      for (const disk of [this.disk, mock(Disk, {}, { answers: 'empty' })]) expect([disk.size(), disk.list(), disk.flush()]).toEqual([0, [], expect.any(Promise)]);
      await expect(this.fetchAll()).resolves.toEqual([]);
    }
    @Test aStubWins() { when(this.store.text()).thenReturn('a'); expect(this.store.text()).toBe('a'); }
  }`,
);

situation(
  'deep and self answers carry chains, whose stubbing is no interaction',
  `
  interface Query { where(text: string): Query; limit(n: number): this; count(): number; first(): Order }
  interface Db { query(): Query; connect(): Promise<Db>; users: Query }
  class ChainTest {
    @Mock({ answers: 'deep' }) db!: Db;
    @Mock({ answers: 'deep' }) unknown!: any;
    @Mock({ answers: 'self' }) query!: Query;
    @Test deep() {
      when(this.db.query().where('a').count()).thenReturn(3);
      doReturn(4).when(this.db.query().where('b').limit(1)).count();
      verifyNoInteractions(this.db);
      expect(['a', 'b', 'c'].map((text) => this.db.query().where(text).count())).toEqual([3, 4, 0]);
      verify(this.db.query()).where('a');
      verify(this.db.query().where('c')).count();
      verify(this.db, times(3)).query();
    }
    @Test withMatchers() {
      when(this.db.query().where(any(String)).count()).thenReturn(3);
      when(this.db.query().where(any(String)).first()).thenReturn('first');
      expect([this.db.query().where('a').count(), this.db.query().where('b').first()]).toEqual([3, 'first']);
    }
    @Test async throughPromisesAndProperties() {
      when((await this.db.connect()).users.count()).thenReturn(1);
      when(this.unknown.user.find(1).name()).thenReturn('Ada');
      verifyNoInteractions(this.db, this.unknown);
      expect([(await this.db.connect()).users.count(), this.unknown.user.find(1).name()]).toEqual([1, 'Ada']);
      verify(this.unknown.user).find(1);
    }
    @Test self() {
      this.query.where('real');
      when(this.query.where('a').limit(1).count()).thenReturn(4);
      expect([this.query.where('b').limit(2).count(), this.query.first()]).toEqual([4, undefined]);
      verify(this.query).where('real');
      verify(this.query, never()).where('a');
    }
  }`,
);

situation('thenCallRealMethod makes a partial mock', {
  'math.ts': 'export const half = (n: number) => n / 2;',
  'a.test.ts': `
    import { half } from './math';
    class Base { twice(n: number) { return n * this.one(); } one() { return 1; } }
    class Cart extends Base {}
    class PartialTest {
      @Mock(Cart) cart!: Cart;
      @MockModule('./math') math!: typeof import('./math');
      @Test ofAClass() {
        when(this.cart.twice(any())).thenCallRealMethod().thenReturn(0);
        when(this.cart.one()).thenReturn(5);
        expect([this.cart.twice(2), this.cart.twice(2)]).toEqual([10, 0]);
      }
      @Test ofAModule() { when(this.math.half(4)).thenCallRealMethod(); expect([half(4), half(6)]).toEqual([2, undefined]); }
      @Test ofASpy() { const cart = spy(new Cart()); when(cart.one()).thenReturn(5).thenCallRealMethod(); expect([cart.one(), cart.one()]).toEqual([5, 1]); }
    }`,
});

test('mockAnswers sets the answers of every mock that does not choose its own', async () => {
  const run = await runProject({
    'package.json': JSON.stringify({ 'annot-test': { mockAnswers: 'empty' } }),
    'users.ts':
      "export function all(): string[] { return ['real']; } export const count = async (): Promise<number> => 1;",
    'a.test.ts': `
      import { Mock, MockModule, Test, expect, mock } from 'annot-test';
      import { all, count } from './users';
      class Shelf { size(): number { return 1; } }
      const early = mock(Shelf);
      class ConfiguredTest {
        @Mock shelf!: Shelf;
        @Mock static shared: Shelf;
        @Mock({ answers: 'undefined' }) plain!: Shelf;
        @MockModule('./users') users!: typeof import('./users');
        @Test async answers() {
          const sizes = [this.shelf, ConfiguredTest.shared, mock(Shelf), early, this.plain].map((shelf) => shelf.size());
          expect([sizes, all(), await count()]).toEqual([[0, 0, 0, 0, undefined], [], 0]);
        }
      }`,
  });
  assert.deepEqual(run.statuses, { answers: 'passed' }, run.output);
});
