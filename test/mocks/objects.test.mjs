import { gatherSituations } from './support/situations.mjs';

const situation = gatherSituations();

situation(
  'a mock can be awaited, printed, compared and serialised, and none of that is a call',
  `
  import assert from 'node:assert';
  import { format, inspect } from 'node:util';
  class Query { then() { throw 1; } *[Symbol.iterator]() { throw 1; } get size() { throw 1; } toJSON() { throw 1; } }
  class HarmlessTest {
    @Mock orders!: Orders;
    @Mock otherOrders!: Orders;
    @Mock(Query) query!: Query;
    @Mock callback!: () => void;
    @Mock unknown!: any;
    @MockModule('node:os') os!: typeof import('node:os');
    @TestFactory harmless() {
      const { orders, query, callback, unknown, os } = this;
      const all = { orders, query, callback, unknown, os, loose: mock<Orders>('loose'), Query: mock(Query) };
      return Object.entries(all).map(([name, subject]) => dynamicTest(name, async () => {
        expect(await subject).toBe(subject);
        expect(await (async () => subject)()).toBe(subject);
        expect([String(subject), \`\${subject}\`, subject + '', inspect(subject), format('%s', subject)]).toEqual(Array(5).fill(name));
        expect(JSON.stringify({ subject })).toBe(\`{"subject":"\${name}"}\`);
        expect({ subject }).toStrictEqual({ subject });
        for (const other of [this.otherOrders, mock(Query), mock(name), {}, () => {}]) {
          expect(subject).not.toEqual(other);
          expect(other).not.toEqual(subject);
          expect([subject]).not.toContainEqual(other);
          expect({ subject }).not.toMatchObject({ subject: mock(name) });
          expect({ subject }).not.toMatchObject({ subject: this.otherOrders });
          assert.notDeepStrictEqual(subject, other);
        }
        expect(() => expect(subject).toBe(1)).toThrow(name);
        expect(() => expect({ subject }).toEqual({ subject: 1 })).toThrow(name);
        verifyNoMoreInteractions(subject);
      }));
    }
    @Test cloned() { expect(structuredClone({ orders: this.orders, query: this.query })).toEqual({ orders: {}, query: {} }); }
    @Test frozen() {
      Object.freeze(this.orders).count();
      verify(this.orders).count();
    }
  }`,
);

situation(
  'a mock stands for an interface, a class or a function',
  `
  import { EventEmitter } from 'node:events';
  import { promisify } from 'node:util';
  abstract class Store<T> { abstract load(): T; name!: string; #secret = 1; reveal() { return this.#secret; } get size(): number { throw 1; } }
  class Disk extends Store<string> { constructor() { super(); throw 1; } load() { return ''; } onDone = () => 1; }
  interface Rpc { call(name: string): number; name(): string; length: number }
  type Listener = (value: number) => string;
  class KindTest {
    @Mock() payments!: Payments;
    @Mock(Store) store!: Store<number>;
    @Mock(Disk) disk!: Disk;
    @Mock(Map) map!: Map<string, number>;
    @Mock(EventEmitter) emitter!: EventEmitter;
    @Mock private readonly rpc!: Rpc;
    @Mock listener!: Listener;
    @Mock fetch!: typeof fetch;
    @Mock static shared: Orders;
    @Test classes() {
      expect([this.store instanceof Store, this.disk instanceof Store, this.map instanceof Map]).toEqual([true, true, true]);
      when(this.store.load()).thenReturn(1);
      when(this.disk.onDone()).thenReturn(2);
      when(this.map.get('a')).thenReturn(3);
      expect([this.store.load(), this.disk.onDone(), this.map.get('a'), this.disk.reveal()]).toEqual([1, 2, 3, undefined]);
      this.emitter.emit('done');
      verify(this.emitter).emit('done');
    }
    @Test properties() {
      expect([this.payments.currency, this.disk.name, this.disk.size, this.map.size]).toEqual(Array(4).fill(undefined));
      this.payments.currency = 'EUR';
      expect({ ...this.payments }.currency).toBe('EUR');
      Object.assign(this.disk, { size: 2 });
      expect([this.payments.currency, this.disk.size, mock(Disk, { size: 3 }).size]).toEqual(['EUR', 2, 3]);
      const { name, length } = mock<{ name: string; length: number }>({ name: 'Ada', length: 1 });
      expect([name, length]).toEqual(['Ada', 1]);
    }
    @Mock declaredOnly!: Store<number>;
    @Test propertiesOfAClassThatIsOnlyAType() { expect([this.declaredOnly.name, this.declaredOnly.size]).toEqual([undefined, undefined]); }
    @Test namesOfFunctionMembers() {
      for (const rpc of [this.rpc, mock<Rpc>()]) {
        when(rpc.call('a')).thenReturn(1);
        when(rpc.name()).thenReturn('b');
        expect([rpc.call('a'), rpc.name()]).toEqual([1, 'b']);
      }
    }
    @Test functions() {
      for (const listener of [this.listener, mock<Listener>()]) {
        new EventEmitter().on('value', listener).emit('value', 1);
        listener.call(null, 2), listener.apply(null, [3]), listener.bind(null, 4)();
        for (const value of [1, 2, 3, 4]) verify(listener)(value);
        verifyNoMoreInteractions(listener);
      }
    }
    @Test async callbacks() {
      when(this.fetch('a', any())).thenAnswer((_, done) => done(null, 'b'));
      expect(await promisify(this.fetch)('a')).toBe('b');
    }
    @Test detached() {
      const { count } = KindTest.shared;
      count();
      verify(KindTest.shared).count();
      expect(KindTest.shared.count).toBe(count);
    }
  }`,
);

situation(
  'a spy runs the real code unless it is stubbed',
  `
  class Account {
    #balance = 10;
    get balance() { return this.#balance; }
    set balance(value) { this.#balance = value; }
    fee() { return 1; }
    pay(amount: number) { this.#balance -= amount + this.fee(); return this; }
    async payLater(amount: number) { await null; this.pay(amount); }
    explode(_?: unknown): number { throw new Error('real'); }
    toString() { return 'account'; }
  }
  class SpyTest {
    @Spy account = new Account();
    @Spy list: number[] = [];
    @Spy double = (n: number) => n * 2;
    @Test privateFields() {
      this.account.balance = 20;
      expect(this.account.pay(2).pay(3).balance).toBe(13);
      expect(this.account).toBeInstanceOf(Account);
      verify(this.account, times(2)).pay(any());
    }
    @Test async callsToItself() {
      doReturn(5).when(this.account).fee();
      await this.account.payLater(1);
      expect(this.account.balance).toBe(4);
      verify(this.account).pay(1);
    }
    @Test withoutTheRealCall() {
      doReturn(1, 2).when(this.account).explode();
      when(this.account.explode(any(String))).thenReturn(3);
      expect([this.account.explode(), this.account.explode(), this.account.explode('a')]).toEqual([1, 2, 3]);
      expect(() => this.account.explode(0)).toThrow('real');
    }
    @Test matcherWithinAnArgument() {
      when(this.account.explode({ id: any() })).thenReturn(1);
      expect(this.account.explode({ id: 1 })).toBe(1);
    }
    @Test sharedPromise() {
      const request = Object.assign(Promise.resolve(), { cancel: () => 'cancelled' });
      const loader = spy({ load: () => request });
      expect([loader.load() === loader.load(), loader.load().cancel()]).toEqual([true, 'cancelled']);
    }
    @Test async printed() {
      expect([String(await this.account), JSON.stringify(this.account)]).toEqual(['account', '{}']);
      verifyNoMoreInteractions(this.account);
    }
    @Test builtInsAndFunctions() {
      this.list.push(...[1, 2].map((n) => this.double(n)));
      expect(this.list).toEqual([2, 4]);
      verify(this.list).push(2, 4);
      verify(this.double)(2);
      const map = spy(new Map([['a', 1]]));
      expect([map.get('a'), map.size, [...map]]).toEqual([1, 1, [['a', 1]]]);
      verify(map).get('a');
    }
    @Test theRealObjectIsNotStubbed() {
      for (const real of [{ a: () => 1, b() { return this.a(); } }, Object.freeze({ a: () => 1, b() { return this.a(); } })]) {
        const spied = spy(real);
        doReturn(2).when(spied).a();
        expect([spied.b(), real.b()]).toEqual([2, 1]);
      }
    }
  }
  const shared = { wait: () => new Promise(() => {}), value: () => 1 };
  class UnsettledTest {
    @Test leavesACallUnderWay() {
      const spied = spy(shared);
      lenient().doReturn(2).when(spied).value();
      spied.wait();
    }
    @Test laterTest() { expect(shared.value()).toBe(1); }
  }`,
);

situation(
  'fields are new for each test and attempt, and ready before @BeforeEach',
  `
  class Service { constructor(public orders: Orders, public payments?: Payments) {} }
  const seen = new Set();
  abstract class Base {
    @Mock protected orders!: Orders;
    @Spy counter = { next: () => 1 };
    @Captor captor!: ArgumentCaptor<number>;
    @InjectMocks service!: Service;
    @BeforeEach checkFields() {
      for (const value of [this.orders, this.counter, this.captor, this.service]) {
        expect([typeof value, seen.has(value)]).toEqual(['object', false]);
        seen.add(value);
      }
      expect(this.service.orders).toBe(this.orders);
      this.counter.next();
      verify(this.counter).next();
    }
  }
  class InheritingTest extends Base {
    @Mock payments!: Payments;
    @RepeatedTest(2) inherited() { expect(this.service.payments).toBe(this.payments); }
    @Test @Retry(2) retried() { expect(currentTest().attempt).toBe(3); }
  }
  @TestInstance('per-class')
  class PerClassTest extends Base {
    @InjectMocks ready = new Service(undefined!);
    @RepeatedTest(2) repeated() { expect(this.ready.orders).toBe(this.orders); }
  }
  @Nested(PerClassTest)
  class InnerTest {
    @Mock payments!: Payments;
    @InjectMocks service!: Service;
    constructor(private outer: PerClassTest) {}
    @RepeatedTest(2) nested() { expect(this.service).toEqual({ orders: this.outer.orders, payments: this.payments }); }
  }`,
);
