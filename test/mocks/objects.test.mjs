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

situation(
  'a spy sees the calls that its object makes to itself, whenever they come',
  `
  import { EventEmitter } from 'node:events';
  class Counter { #step = 1; bus = new EventEmitter().on('tick', () => this.one()); one() { return this.#step; } two() { return this.one() + 1; }
    *all() { yield this.one(); } async *stream() { await null; yield this.one(); } later() { return () => this.one(); } } const direct = (real) => real.one();
  class SelfCallTest {
    @Spy counter = new Counter();
    @Test async ofAClass() {
      doReturn(5).when(this.counter).one();
      this.counter.bus.emit('tick');
      expect([...this.counter.all(), (await this.counter.stream().next()).value, this.counter.later()()]).toEqual([5, 5, 5]);
      verify(this.counter, times(4)).one();
    }
    @Test ofALiteral() {
      const literal = spy({ one: () => 1, *all() { yield this.one(); }, later() { return () => this.one(); } });
      doReturn(5).when(literal).one();
      expect([...literal.all(), literal.later()()]).toEqual([5, 5]);
    }
    @Test butNotDirectCalls() {
      const real = new Counter();
      const [first, second] = [spy(real), spy(real)];
      doReturn(5).when(first).one();
      expect([first.two(), second.two(), real.two(), direct(real), Object.keys(real)]).toEqual([6, 2, 2, 1, ['bus']]);
      verify(first).one();
    }
  }`,
);

situation(
  'spyOn changes the object itself until the test ends',
  `
  class Ids { static #last = 0; static next() { return ++Ids.#last; } static pair() { return [this.next(), Ids.next()]; } }
  class Registry { static one = new Registry(); size() { return 0; } }
  const before = [Ids.next, Math.random, Registry.prototype.size];
  class InPlaceTest {
    @BeforeEach isUndone() { expect([Ids.next, Math.random, Registry.one.size]).toEqual(before); }
    @Test staticMethods() {
      doReturn(7).when(spyOn(Ids)).next();
      expect([spyOn(Ids), Ids.pair()]).toEqual([Ids, [7, 7]]);
      verify(Ids, times(2)).next();
      expect(Ids.pair).toHaveBeenCalledTimes(1);
    }
    @Test singleton() {
      when(spyOn(Registry.one).size()).thenReturn(3).thenCallRealMethod();
      expect([new Registry().size(), Registry.one.size(), Registry.one.size()]).toEqual([0, 3, 0]);
    }
    @Test everyInstance() { spyOn(Registry.prototype); new Registry().size(); verify(Registry.prototype).size(); }
    @Test builtInsThatTheRunnerUses() {
      for (const builtIn of [Math, Object, Array, Reflect, JSON]) spyOn(builtIn);
      when(Math.random()).thenReturn(0.5);
      const drawn = Math.random();
      verifyNoMoreInteractions(Math, Object, Array, Reflect, JSON);
      expect(drawn).toBe(0.5);
    }
    @Test afterwards() { expect([Ids.next(), Object.keys(Registry.one)]).toEqual([1, []]); expect(() => verify(Ids)).toThrow('Expected a mock'); }
  }`,
);

situation(
  'a static mock is one object for its class, and each test starts from what @BeforeAll made of it',
  `
  class Service { constructor(public orders: Orders) {} }
  class StaticTest {
    @Mock static orders: Orders;
    @Mock static payments: Payments;
    @Mock({ answers: 'deep' }) static db: { table(name: string): Orders };
    @Spy static list = [1];
    static held: Orders;
    @InjectMocks service!: Service;
    @BeforeAll static start() {
      this.held = this.orders;
      this.payments.currency = 'EUR';
      when(this.orders.count()).thenReturn(1, 2);
      when(this.db.table('a').count()).thenReturn(3);
      this.orders.find(0);
    }
    @RepeatedTest(2) startsOver() {
      const { held, payments, db, list } = StaticTest;
      verifyNoInteractions(held, db, list);
      expect([this.service.orders, held.count(), held.find(1), payments.currency]).toEqual([held, 1, undefined, 'EUR']);
      expect([db.table('a').count(), db.table('b').count(), list.at(0)]).toEqual([3, 0, 1]);
      when(held.find(1)).thenReturn('mine');
      when(db.table('b').count()).thenReturn(4);
      payments.currency = 'NOK';
      expect([held.find(1), db.table('b').count()]).toEqual(['mine', 4]);
    }
    @Test needNotUseTheStubs() { verify(StaticTest.orders, never()).count(); }
    @AfterAll static end() { verify(this.orders).find(0); expect(this.orders.count()).toBe(1); }
  }
  @Nested(StaticTest)
  class InnerTest {
    @BeforeAll static start() { when(StaticTest.orders.count()).thenReturn(9); }
    @RepeatedTest(2) inherits() { expect(StaticTest.held.count()).toBe(9); verify(StaticTest.orders).count(); }
  }`,
);
