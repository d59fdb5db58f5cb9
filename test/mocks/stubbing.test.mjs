import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runProject } from '../support/project.mjs';
import { gatherSituations, statusesAre } from './support/situations.mjs';

const situation = gatherSituations();

situation(
  'stubs answer in turn, and the last matching one wins',
  `
  class StubTest {
    @Mock orders!: Orders;
    @Mock payments!: Payments;
    @Test unstubbed() { expect([this.orders.count(), this.payments.charge(1)]).toEqual([undefined, undefined]); }
    @Test consecutive() {
      when(this.orders.count()).thenReturn(1, 2).thenThrow(RangeError).thenAnswer(() => 4);
      expect([this.orders.count(), this.orders.count()]).toEqual([1, 2]);
      expect(() => this.orders.count()).toThrow(RangeError);
      expect([this.orders.count(), this.orders.count()]).toEqual([4, 4]);
    }
    @Test async promises() {
      when(this.payments.charge(any())).thenReject(new Error('down')).thenResolve('paid');
      when(this.payments.charge(0)).thenAnswer(async (cents) => 'free ' + cents);
      await expect(this.payments.charge(5)).rejects.toThrow('down');
      expect([await this.payments.charge(5), await this.payments.charge(0)]).toEqual(['paid', 'free 0']);
      verify(this.payments, times(3)).charge(any());
    }
    @Test overAStubThatThrows() {
      when(this.orders.find(any())).thenThrow(new Error('missing'));
      doReturn('one').when(this.orders).find(1);
      expect(this.orders.find(1)).toBe('one');
      expect(() => this.orders.find(2)).toThrow('missing');
    }
    @Test mockInAnAnswer() {
      when(this.orders.find(1)).thenReturn(mock<Order>({ sku: 'A' }));
      expect(this.orders.find(1).sku).toBe('A');
    }
  }`,
);

situation(
  'arguments match deeply, or by matchers mixed with plain values',
  `
  class Money { #cents; constructor(cents) { this.#cents = cents; } get cents() { return this.#cents; } }
  class Point { constructor(public x: number) {} }
  const cycle = (n) => { const a: any = { n }; a.self = a; return a; };
  const [key, one, other] = [Symbol(), mock(), mock()];
  const rows = (): [unknown[], unknown[], unknown[]][] => [
    [[{ a: [1, { b: 2 }] }], [{ a: [1, { b: 2 }] }], [{ a: [1, { b: 3 }] }]],
    [[{ a: 1 }], [{ a: 1, b: undefined }], [{ a: 1, b: null }]],
    [[{ [key]: 1 }], [{ [key]: 1 }], [{ [key]: 2 }]],
    [[{ a: 1 }], [{ a: 1 }], [{ a: 1, constructor: 2 }]],
    [[[]], [[]], [{}]],
    [[NaN], [NaN], [0]],
    [[1], [1, undefined], [1, 2]],
    [[new Date(1)], [new Date(1)], [new Date(2)]],
    [[new Map([[1, { a: 1 }]])], [new Map([[1, { a: 1 }]])], [new Map([[1, { a: 2 }]])]],
    [[new Set([1])], [new Set([1])], [new Set([2])]],
    [[Buffer.from('a')], [Buffer.from('a')], [Buffer.from('b')]],
    [[new URL('file:///a')], [new URL('file:///a')], [new URL('file:///b')]],
    [[new Error('a')], [new Error('a')], [new Error('b')]],
    [[new Money(1)], [new Money(1)], [new Money(2)]],
    [[new Point(1)], [new Point(1)], [new Point(2)]],
    [[cycle(1)], [cycle(1)], [cycle(2)]],
    [[{ one }], [{ one }], [{ one: other }]],
    [[any(), 'a'], [undefined, 'a'], [undefined, 'b']],
    [[any(Point)], [new Point(1)], [{ x: 1 }]],
    [[any(Money)], [new Money(1)], [null]],
    [[any(String), any(Function)], ['a', () => {}], [1, () => {}]],
    [[{ id: any(Number) }], [{ id: 1 }], [{ id: '1' }]],
    [[argThat((n: number) => n > 1)], [2], [1]],
    [[expect.objectContaining({ a: any(Number) })], [{ a: 1, b: 2 }], [{ b: 2 }]],
    [[1, [expect.stringMatching(/^a/)]], [1, ['ab']], [1, ['ba']]],
    [[expect.not.arrayContaining([1])], [[2]], [[1]]],
  ];
  class MatchTest {
    @TestFactory matches() {
      return rows().map(([wanted, hit, miss], index) => dynamicTest('row ' + index, () => {
        const take = mock<(...args: unknown[]) => string>();
        when(take(...wanted)).thenReturn('hit');
        expect([take(...hit), take(...miss)]).toEqual(['hit', undefined]);
        verify(take)(...wanted);
      }));
    }
  }`,
);

situation(
  'an argument that is changed after the call is seen as it was',
  `
  class Cart { items = ['a']; get size() { return this.items.length; } }
  class ChangeTest {
    @Mock orders!: Orders;
    @Mock take!: (value: unknown) => void;
    @Captor seen!: ArgumentCaptor<any>;
    @Test byVerify() {
      const order = { sku: 'A', quantity: 1, tags: ['new'] };
      this.orders.save(order);
      order.quantity = 2;
      order.tags.push('old');
      verify(this.orders).save({ sku: 'A', quantity: 1, tags: ['new'] });
      verify(this.orders, never()).save({ ...order });
    }
    @Test byACaptorInAStub() {
      when(this.take(this.seen.capture())).thenReturn();
      const batch = [1];
      this.take(batch);
      batch.length = 0;
      expect(this.seen.value).toEqual([1]);
    }
    @Test ofEveryKind() {
      const [cart, map, date, bytes, url] = [new Cart(), new Map([[1, [1]]]), new Date(0), Buffer.from('a'), new URL('file:///a')];
      const long = Array.from({ length: 500 }, (_, n) => ({ n }));
      for (const value of [cart, map, date, bytes, url, long]) this.take(value);
      cart.items.pop(), map.get(1)!.pop(), date.setTime(1), bytes.fill(0), (url.search = 'page=2'), (long[499].n = 0);
      verify(this.take, times(6))(this.seen.capture());
      const [a, b, c, d, e, f] = this.seen.values;
      expect([a instanceof Cart, a.size, b.get(1), +c, String(d), e.href, f[499].n]).toEqual([true, 1, [1], 0, 'a', 'file:///a', 499]);
    }
    @Test anUnchangedOneKeepsItsIdentity() {
      const cart = new Cart();
      this.take(cart);
      verify(this.take)(this.seen.capture());
      expect(this.seen.value).toBe(cart);
    }
  }`,
);

situation(
  'a captor keeps only the arguments of real calls that match',
  `
  class CaptorTest {
    @Mock orders!: Orders;
    @Captor seen!: ArgumentCaptor<any>;
    @Test wholeCall() {
      this.orders.find(1, 'a'), this.orders.find(2, 'b'), this.orders.find(3, 'a');
      verify(this.orders, times(2)).find(this.seen.capture(), 'a');
      expect([this.seen.values, this.seen.value]).toEqual([[1, 3], 3]);
    }
    @Test withinAnObject() {
      this.orders.save({ sku: 'A', quantity: 1 });
      verify(this.orders).save(expect.objectContaining({ sku: this.seen.capture() }));
      expect(this.seen.values).toEqual(['A']);
    }
    @Test notFromALaterWhen() {
      when(this.orders.find(this.seen.capture())).thenReturn(null);
      when(this.orders.find(2)).thenReturn(null);
      this.orders.find(1), this.orders.find(2);
      expect(this.seen.values).toEqual([1]);
    }
  }`,
);

situation(
  'verify counts calls, also in order',
  `
  class VerifyTest {
    @Mock orders!: Orders;
    @Mock payments!: Payments;
    @BeforeEach call() { this.orders.find(1), this.orders.find(1), this.payments.charge(5), this.orders.find(1); }
    @Test modes() {
      for (const mode of [times(3), atLeast(3), atLeast(0), atMost(3)]) verify(this.orders, mode).find(1);
      for (const mode of [undefined, times(2), times(4), atLeast(4), atMost(2), never()]) {
        expect(() => verify(this.orders, mode).find(1)).toThrow('but found 3');
      }
    }
    @Test order() {
      const order = inOrder(this.orders, this.payments);
      order.verify(this.orders, times(2)).find(1);
      order.verify(this.payments).charge(5);
      expect(() => order.verifyNoMoreInteractions()).toThrow('found 1');
      order.verify(this.orders).find(1);
      order.verifyNoMoreInteractions();
      expect(() => order.verify(this.payments).charge(5)).toThrow('in order');
    }
    @Test leftovers() {
      verify(this.orders, atLeast(1)).find(any());
      expect(() => verifyNoMoreInteractions(this.orders, this.payments)).toThrow('payments.charge(5)');
      verify(this.payments).charge(5);
      when(this.orders.count()).thenReturn(1);
      this.orders.count();
      verifyNoMoreInteractions(this.orders, this.payments);
    }
  }`,
);

situation(
  'an unused stub fails a test unless it is lenient',
  `
  class StrictTest {
    @Mock orders!: Orders;
    @Test unused() { when(this.orders.count()).thenReturn(1); }
    @Test unusedWithoutDecorators() { doReturn(1).when(mock<Orders>()).count(); }
    @Test usedOnlyByAnotherWhen() { when(this.orders.find(any())).thenReturn(null); lenient().when(this.orders.find(1)).thenReturn(null); }
    @Test lenientStub() { lenient().when(this.orders.count()).thenReturn(1); lenient().doReturn(1).when(this.orders).find(1); }
    @Test lenientAfterwards() { lenient(when(this.orders.count()).thenReturn(1)); }
    @Test lenientMock() { when(lenient(this.orders).count()).thenReturn(1); }
    @Test skipped() { when(this.orders.count()).thenReturn(1); assumeTrue(false); }
    @TestFactory *factory() {
      yield dynamicTest('unusedInDynamic', () => void when(this.orders.count()).thenReturn(1));
      yield dynamicTest('nextDynamic', () => {});
    }
  }
  class HookTest {
    @Mock orders!: Orders;
    @BeforeEach stub() { when(this.orders.count()).thenReturn(1); }
    @AfterEach use() { this.orders.count(); }
    @Test usedInAHook() {}
  }`,
  statusesAre({
    unused: 'failed',
    unusedWithoutDecorators: 'failed',
    usedOnlyByAnotherWhen: 'failed',
    lenientStub: 'passed',
    lenientAfterwards: 'passed',
    lenientMock: 'passed',
    skipped: 'skipped',
    unusedInDynamic: 'failed',
    nextDynamic: 'passed',
    usedInAHook: 'passed',
  }),
);

situation(
  'a test that fails by itself is not also blamed for its unused stub',
  `
  class FailingTest {
    @Test fails() { when(mock<Orders>().count()).thenReturn(1); throw new Error('the cause'); }
  }`,
  ([{ errors }]) =>
    assert.deepEqual(
      errors.map(({ message }) => message),
      ['the cause'],
    ),
);

test('strictStubs: false allows an unused stub, but not an unfinished one', async () => {
  const run = await runProject({
    'package.json': JSON.stringify({ 'annot-test': { strictStubs: false } }),
    'a.test.ts': `
      import { Test, mock, when } from 'annot-test';
      class LenientTest {
        @Test unused() { when(mock<() => number>()()).thenReturn(1); }
        @Test unfinished() { when(mock<() => number>()()); }
      }`,
  });
  assert.deepEqual(run.statuses, { unused: 'passed', unfinished: 'failed' });
});
