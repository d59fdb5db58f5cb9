import { gatherSituations } from './support/situations.mjs';

const situation = gatherSituations({
  files: {
    // What tsc makes of `#n` for an older target.
    'node_modules/old/index.js': `var _Old_n = new WeakMap();
      exports.Old = class Old { constructor(n) { this.unit = 'm'; _Old_n.set(this, n); } };`,
  },
});

situation(
  'one equality serves stubs, verify and expect, at any depth and within matchers',
  `
  import { Old } from 'old';
  import { runInNewContext } from 'node:vm';
  const kept = (..._: unknown[]) => {};
  class Money { currency = 'EUR'; #n; #show = () => this.#n; constructor(n) { this.#n = n; } }
  class Taxed extends Money { #n = 0n; rate() { return this.#n; } }
  class Decorated { unit = 'm'; #n; constructor(n) { this.#n = n; } @kept method() {} }
  class Cached { #n; #text; constructor(n) { this.#n = n; } warm() { this.#text = String(this.#n); return this; } equals(other) { return this.#n === other.#n; } }
  class Bag { #items; constructor(...items) { this.#items = items; } *[Symbol.iterator]() { yield* this.#items; } }
  class Ring { #next = this; #n; constructor(n) { this.#n = n; } }
  class Placed { id = 1; } class Cancelled { id = 1; } class Replaced extends Placed {}
  class NotFound extends Error {} class Denied extends Error {} class Tags extends Set {}
  const failure = (status, cause?) => Object.assign(new Error('x', { cause }), { status });
  /** What is wanted, something equal to it, and something that is not. */
  const rows = () => ({
    classes: [new Placed(), new Placed(), new Cancelled()],
    subclass: [new Placed(), { id: 1 }, new Replaced()],
    plainForInstance: [{ id: 1 }, new Placed(), { id: 2 }],
    plainForPrivate: [{ currency: 'EUR' }, new Money(1), {}],
    otherRealm: [{ list: [new Date(1)] }, runInNewContext('({ list: [new Date(1)] })'), runInNewContext('({ list: [new Date(2)] })')],
    sets: [new Set([1, { a: 1 }]), new Set([{ a: 1 }, 1]), new Set([1, { a: 2 }])],
    setsOfLookAlikes: [new Set([[1], [1], [2]]), new Set([[2], [1], [1]]), new Set([[1], [2], [2]])],
    setOfMatchers: [new Set([any(), { a: 1 }]), new Set([{ a: 1 }, 2]), new Set([1, 2])],
    setSubclass: [new Tags([1]), new Tags([1]), new Set([1])],
    maps: [new Map([[{ k: 1 }, new Placed()]]), new Map([[{ k: 1 }, new Placed()]]), new Map([[{ k: 1 }, new Cancelled()]])],
    privateFields: [new Money(1), new Money(1), new Money(2)],
    privateObjects: [new Money(new Set([1])), new Money(new Set([1])), new Money(new Set([2]))],
    privateIsNotPlain: [new Money(1), new Money(1), { currency: 'EUR' }],
    inheritedPrivate: [new Taxed(1), new Taxed(1), new Taxed(2)],
    decoratedPrivate: [new Decorated(1), new Decorated(1), new Decorated(2)],
    compiledPrivate: [new Old(1), new Old(1), new Old(2)],
    privateCycle: [new Ring(1), new Ring(1), new Ring(2)],
    ownEquals: [new Cached(1), new Cached(1).warm(), new Cached(2)],
    iterable: [new Bag(1, 2), new Bag(1, 2), new Bag(1, 3)],
    errorClass: [new NotFound('x'), new NotFound('x'), new Denied('x')],
    errorField: [failure(404), failure(404), failure(500)],
    errorCause: [failure(1, new Error('a')), failure(1, new Error('a')), failure(1, new Error('b'))],
    aggregate: [new AggregateError([1], 'x'), new AggregateError([1], 'x'), new AggregateError([2], 'x')],
    domException: [new DOMException('x', 'AbortError'), new DOMException('x', 'AbortError'), new DOMException('x', 'TimeoutError')],
    bytes: [Uint8Array.of(1).buffer, Uint8Array.of(1).buffer, Uint8Array.of(2).buffer],
    query: [new URLSearchParams('a=1'), new URLSearchParams('a=1'), new URLSearchParams('a=2')],
    pattern: [/a/g, /a/g, /a/i],
  });
  const bury = (value) => [[[[[[[{ value }]]]]]]];
  const places = [
    [(x) => x, (x) => x],
    [bury, bury],
    [(x) => expect.objectContaining({ x }), (x) => ({ x, more: 1 })],
    [(x) => expect.arrayContaining([expect.objectContaining({ x })]), (x) => [{ x }, 1]],
  ];
  class EqualityTest {
    @TestFactory rows() {
      return Object.entries(rows()).map(([name, [wanted, equal, other]]) => dynamicTest(name, () => {
        for (const [want, pass] of places) {
          const take = mock<(value: unknown) => string>();
          when(take(want(wanted))).thenReturn('hit');
          expect(take(pass(other))).toBe(undefined);
          verify(take, never())(want(wanted));
          expect(take).not.toHaveBeenCalledWith(want(wanted));
          expect(take(pass(equal))).toBe('hit');
          verify(take)(want(wanted));
          expect(take).toHaveBeenLastCalledWith(want(wanted));
        }
      }));
    }
    @Test leavesExpectAsItIs() { expect(new Placed()).toEqual(new Cancelled()); }
    epoch = new Date(0);
    @Test @FakeTimers() fakeDates() { const take = mock(); take(new Date(0)); verify(take)(this.epoch); }
    @Test changedAfterTheCall() {
      class Purse { #n; constructor(n) { this.#n = n; } add() { this.#n++; } }
      const [take, purse, error] = [mock(), new Purse(1), failure(1)];
      take(purse), take(error);
      purse.add(), (error.status = 2);
      for (const then of [new Purse(1), purse, argThat((seen) => seen === purse), failure(1)]) verify(take)(then);
      for (const now of [new Purse(2), failure(2)]) verify(take, never())(now);
    }
  }`,
);

situation(
  'never() does not pass for the wrong reason',
  `
  class NeverTest {
    @Mock take!: (...values: unknown[]) => void;
    @Test aChangedObject() {
      const order = { paid: false };
      const batch = [order];
      this.take(order), this.take(1, batch);
      order.paid = true, batch.pop();
      for (const args of [[order], [1, [order]], [any(), expect.arrayContaining([order])]])
        for (const mode of [never(), times(0), atMost(0)]) expect(() => verify(this.take, mode)(...args)).toThrow('changed afterwards');
      expect(() => inOrder(this.take).verify(this.take, never())(order)).toThrow('changed afterwards');
      expect(() => expect(this.take).not.toHaveBeenCalledWith(order)).toThrow('changed afterwards');
      verify(this.take, never())({ paid: true });
      verify(this.take, never())(2, [order]);
    }
    @Test tooFewArguments() {
      this.take('a', 'b', 'c');
      for (const args of [[], [any()], ['a', any(String)], [expect.anything()]])
        expect(() => verify(this.take, never())(...args)).toThrow(/anyArgs\\(\\).*undefined/);
      for (const args of [[undefined], [any(), undefined], ['a'], ['b', any()], [any(Number)]]) verify(this.take, never())(...args);
    }
    @Test anyArguments() {
      verifyNoInteractions(this.take);
      when(this.take('a', ...anyArgs())).thenReturn('hit');
      expect([this.take(), this.take('a'), this.take('a', 1, 2), this.take('b')]).toEqual([undefined, 'hit', 'hit', undefined]);
      verify(this.take, times(4))(...anyArgs());
      expect(() => verifyNoInteractions(mock(), this.take)).toThrow('found 4');
    }
    @Captor seen!: ArgumentCaptor<unknown>;
    @Test liveObjectsThatLeadToMatchers() { this.take(this, process); verify(this.take)(this, process); }
    @Test predicatesThatMayGiveUndefined() {
      this.take({}), this.take({ paid: true });
      const named = { paid(order) { if (order.paid) return true; } };
      for (const predicate of [(order) => order.paid, ({ paid }) => paid, (order) => ({ ...order }).paid, named.paid, named.paid.bind(null)])
        verify(this.take)(argThat(predicate));
    }
  }`,
);

situation(
  "expect's matchers of calls and results work on every kind of mock",
  `
  import * as os from 'node:os';
  class ExpectTest {
    @Mock orders!: Orders;
    @Spy list = [1];
    @MockModule('node:os') os!: typeof os;
    @Test calls() {
      for (const method of [this.orders.find, mock(), mock().find, this.list.includes, this.os.type]) {
        expect(method).not.toHaveBeenCalled();
        method(1), method(2, 'a');
        expect(method).toHaveBeenCalledTimes(2);
        expect(method).toHaveBeenCalledWith(any(Number), 'a');
        expect(method).toHaveBeenNthCalledWith(1, 1);
        expect(() => expect(method).not.toHaveBeenCalled()).toThrow('Received number of calls: 2');
        expect(() => expect(method).toHaveBeenLastCalledWith(1)).toThrow('the last call');
        expect(() => expect(method).toHaveBeenNthCalledWith(3, 1)).toThrow('call 3');
      }
    }
    @Test results() {
      when(this.orders.count()).thenReturn(1).thenThrow(new Error());
      this.orders.count();
      expect(this.orders.count).toThrow();
      expect(this.orders.count).toHaveReturnedTimes(1);
      expect(this.orders.count).toHaveNthReturnedWith(1, 1);
      expect(this.orders.count).not.toHaveLastReturnedWith(1);
    }
    @Test otherFunctions() { expect(() => expect(() => {}).toHaveBeenCalled()).toThrow('must be a mock'); }
  }`,
);

situation(
  'many stubs and calls are found as a few are',
  `
  const ids = [...Array(100).keys()];
  class ManyTest {
    @Mock take!: (...values: unknown[]) => unknown;
    @Test theNewestMatchingStubWins() {
      const take = lenient(this.take);
      const patterns = (id) => [[id], [{ id }, any()], [expect.objectContaining({ at: new Date(id) })]];
      for (const id of ids) {
        patterns(id).forEach((pattern, kind) => when(take(...pattern)).thenReturn([id, kind]));
        if (id === 50) when(take(any(Number))).thenReturn('any');
      }
      for (const id of ids) {
        expect([take(id), take({ id }, 'x'), take({ at: new Date(id), more: 1 })]).toEqual([id > 50 ? [id, 0] : 'any', [id, 1], [id, 2]]);
        for (const pattern of patterns(id)) verify(take)(...pattern);
        verify(take, never())(String(id));
      }
    }
    @Test aStubFollowsItsChangedObject() {
      const orders = ids.map((id) => ({ id, state: 'new' }));
      for (const order of orders) when(this.take({ order })).thenReturn(order.id);
      for (const order of orders) order.state = 'paid';
      expect(orders.map((order) => this.take({ order }))).toEqual(ids);
    }
  }`,
);
