import assert from 'node:assert/strict';
import { tsconfig } from '../support/project.mjs';
import { gatherSituations } from './support/situations.mjs';

const situation = gatherSituations({ packages: ['@nestjs/common', '@nestjs/testing', 'reflect-metadata'] });

situation(
  'constructor parameters are filled by type, then by name',
  `
  interface Repository<T> { all(): T[] }
  interface AuditedOrders extends Orders { audit(): void }
  interface Deps { orders: Orders; gateway: Payments; retries?: number }
  abstract class Clock { abstract now(): number }
  class FixedClock extends Clock { now() { return 0; } }
  class Keeps { args: unknown[]; constructor(...args: unknown[]) { this.args = args; } }

  class ByType extends Keeps { constructor(orders: Payments, payments: Orders) { super(orders, payments); } }
  class Optional extends Keeps { constructor(a: Orders | undefined, size = 3, clock?: Clock, b?: Payments) { super(a, size, clock, b); } }
  class Untyped extends Keeps { constructor(payments, _orders: any) { super(payments, _orders); } }
  class Inheriting extends ByType {}
  class Forwarding extends Inheriting { constructor(...args: ConstructorParameters<typeof ByType>) { super(...args); } }
  class Destructured extends Keeps { constructor({ gateway: g, orders, retries = 2 }: Deps) { super(g, orders, retries); } }
  class Inline extends Keeps { constructor({ a }: { a: Readonly<Payments> }, { size }: { size: number } = { size: 4 }) { super(a, size); } }
  class ConstructorTest {
    @Mock orders!: Orders;
    @Mock payments!: Payments;
    @InjectMocks byType!: ByType;
    @InjectMocks() optional!: Optional;
    @InjectMocks(Untyped) untyped!: Keeps;
    @InjectMocks inheriting!: Inheriting;
    @InjectMocks forwarding!: Forwarding;
    @InjectMocks destructured!: Destructured;
    @InjectMocks inline!: Inline;
    @Test fills() {
      const { orders, payments } = this;
      for (const built of [this.byType, this.untyped, this.inheriting, this.forwarding]) expect(built.args).toEqual([payments, orders]);
      expect(this.optional.args).toEqual([orders, 3, undefined, payments]);
      expect(this.destructured.args).toEqual([payments, orders, 2]);
      expect(this.inline.args).toEqual([payments, 4]);
    }
  }

  class Twins { constructor(readonly primary: Orders, readonly replica: Orders) {} }
  class TwinTest {
    @Mock replica!: Orders;
    @Mock primary!: Orders;
    @InjectMocks twins!: Twins;
    @Test sameType() { expect(this.twins).toEqual({ primary: this.primary, replica: this.replica }); }
  }

  class Crud<T> { constructor(readonly repository: Repository<T>) {} }
  class Generic { constructor(readonly a: Repository<Order>, readonly b: Repository<string>) {} }
  class Subtypes { constructor(readonly a: Orders, readonly b: Clock, readonly c: (n: number) => void) {} }
  class TypeTest {
    @Mock names!: Repository<string>;
    @Mock repository!: Repository<Order>;
    @Mock audited!: AuditedOrders;
    @Spy fixed = new FixedClock();
    @Mock notify!: (n: number) => void;
    @InjectMocks generic!: Generic;
    @InjectMocks crud!: Crud<Order>;
    @InjectMocks @Spy subtypes!: Subtypes;
    @Test generics() { expect([this.generic.a, this.generic.b, this.crud.repository]).toEqual([this.repository, this.names, this.repository]); }
    @Test bySupertype() {
      expect([this.subtypes.a, this.subtypes.c]).toEqual([this.audited, this.notify]);
      expect(this.subtypes.b).toBe(this.fixed);
      verifyNoMoreInteractions(this.subtypes);
    }
  }`,
);

situation(
  'setters and fields get the mocks that the constructor did not take',
  `
  interface Logger { log(): void }
  interface Mailer { send(): void }
  class Base { protected log: Logger = console; }
  class Service extends Base {
    private store: Orders;
    #gateway?: Payments;
    #mailer?: Mailer;
    cache = 0;
    limit: number = 1;
    constructor(orders: Orders) { super(); this.store = orders; }
    set gateway(value: Payments) { this.#gateway = value; }
    setMailer(value: Mailer) { this.#mailer = value; }
    parts() { return [this.store, this.#gateway, this.#mailer, this.log, this.limit]; }
  }
  class MemberTest {
    @Mock orders!: Orders;
    @Mock archive!: Orders;
    @Mock payments!: Payments;
    @Mock post!: Mailer;
    @Mock logger!: Logger;
    @Mock limit!: () => number;
    @InjectMocks service!: Service;
    @Test fills() { expect(this.service.parts()).toEqual([this.orders, this.payments, this.post, this.logger, 1]); }
  }`,
);

situation('the class and the types may come through index files and aliases', {
  'src/ports.ts': 'export interface Clock { now(): number }',
  'src/other.ts': 'export interface Clock { tick(): void }',
  'src/service.ts': `
    import type { Clock as Time } from './ports.js';
    import type * as other from './other';
    export class Service { constructor(readonly a: Time, readonly b: other.Clock) {} }
    export default class extends Service {}`,
  'src/index.ts': "export * from './ports'; export { Service as Renamed, default as Anonymous } from './service';",
  'package.json': JSON.stringify({ imports: { '#app': './src/index.ts' } }),
  'a.test.ts': `
    import { Renamed as Subject, Anonymous, type Clock } from '#app';
    import * as app from './src';
    import Default, { Service } from './src/service';
    import { Clock as Ticker } from './src/other';
    type Alias = Subject;
    class ImportTest {
      @Mock ticker!: Ticker;
      @Mock clock!: Clock;
      @InjectMocks a!: Subject;
      @InjectMocks b!: Anonymous;
      @InjectMocks c!: app.Renamed;
      @InjectMocks d!: Default;
      @InjectMocks e?: Alias;
      @Test builds() {
        for (const built of [this.a, this.b, this.c, this.d, this.e]) {
          expect(built).toBeInstanceOf(Service);
          expect(built).toEqual({ a: this.clock, b: this.ticker });
        }
      }
    }`,
});

situation('NestJS providers take mocks, with or without a testing module', {
  'src/tsconfig.json': tsconfig({ target: 'es2022', experimentalDecorators: true, emitDecoratorMetadata: true }),
  'src/users.ts': `
    import { Inject, Injectable, Logger, Optional } from '@nestjs/common';
    export abstract class UserStore { abstract nameOf(id: number): Promise<string> }
    export interface Settings { greeting: string }
    @Injectable() export class Audit { get enabled() { return true; } record(_: string) {} }
    @Injectable()
    export class Users {
      private readonly logger = new Logger(Users.name);
      @Inject() private readonly audit!: Audit;
      constructor(private readonly store: UserStore, @Inject('SETTINGS') private readonly settings: Settings, @Optional() @Inject('MARK') private mark = '!') {}
      async greet(id: number) {
        this.audit.record('greet');
        return this.settings.greeting + (await this.store.nameOf(id)) + this.mark;
      }
    }`,
  'a.test.ts': `
    import { Test as Nest } from '@nestjs/testing';
    import { Audit, UserStore, Users, type Settings } from './src/users';
    class UsersTest {
      @Mock(UserStore) names!: UserStore;
      @Mock config!: Settings;
      @Mock recorder!: Audit;
      @InjectMocks users!: Users;
      @BeforeEach stub() { this.config.greeting = 'Hi '; when(this.names.nameOf(1)).thenResolve('Ada'); }
      @AfterEach check() { verify(this.recorder).record('greet'); verifyNoMoreInteractions(this.recorder, this.names, this.config); }
      @Test async injected() { expect(await this.users.greet(1)).toBe('Hi Ada!'); }
      @Test async inATestingModule() {
        const providers = [Users, { provide: UserStore, useValue: this.names }, { provide: 'SETTINGS', useFactory: () => this.config }, Audit];
        const module = await Nest.createTestingModule({ providers }).overrideProvider(Audit).useValue(this.recorder).compile();
        await module.init();
        expect(await module.get(Users).greet(1)).toBe('Hi Ada!');
        await module.close();
      }
    }`,
});

situation(
  'a parameter with a default gets the mock of that type',
  `
  class Clock { now() { return 1; } }
  const systemClock = new Clock();
  function realOrders(): Orders { throw 1; }
  class Made { constructor(public time = new Clock(), public orders = 3) {} }
  class Named { constructor(public time = systemClock, public store = realOrders(), public payments = globalThis.unknown) {} }
  class Keyed { time; constructor({ time = new Clock() } = {}) { this.time = time; } }
  class Both { constructor(public backup = new Clock(), public main: Clock) {} }
  class Twins { constructor(public first = new Clock(), public second = new Clock()) {} }
  class DefaultTest {
    @InjectMocks both!: Both;
    @InjectMocks twins!: Twins;
    @Test yieldsToADeclaredTypeAndDoesNotGuess() {
      expect([this.both.main, this.both.backup.now(), this.twins.first.now(), this.twins.second.now()]).toEqual([this.clock, 1, 1, 1]);
    }
    @Mock clock!: Clock;
    @Mock orders!: Orders;
    @Mock payments!: Payments;
    @InjectMocks made!: Made;
    @InjectMocks named!: Named;
    @InjectMocks keyed!: Keyed;
    @Test fills() {
      const { clock: time, orders, payments } = this;
      expect([this.made, this.named, this.keyed]).toEqual([{ time, orders: 3 }, { time, store: orders, payments }, { time }]);
    }
  }`,
);

situation(
  'plain values go to parameters, keys and fields by name',
  `
  const fixed = { count: () => 1 };
  class Service {
    retries = 3;
    constructor(public url: string, public orders: Orders, public archive: Orders, public debug = true) {}
  }
  class Keyed { args; constructor({ port, orders }: { port: number; orders: Orders }, ...tags: string[]) { this.args = [port, orders, tags]; } }
  class ValueTest {
    @Mock store!: Orders;
    @InjectMocks({ url: '', archive: fixed, debug: false, retries: 0 }) service!: Service;
    @InjectMocks(Keyed, { port: 80, tags: ['a', 'b'] }) keyed!: Keyed;
    @Test fills() {
      expect(this.service).toEqual({ url: '', orders: this.store, archive: fixed, debug: false, retries: 0 });
      expect(this.keyed.args).toEqual([80, this.store, ['a', 'b']]);
    }
  }`,
);

situation(
  'two fields that one mock could fill are left alone, with a warning that names both',
  `
  class Sync { source?: Orders; target?: Orders; }
  class WarningTest {
    @Mock orders!: Orders;
    @InjectMocks sync!: Sync;
    @Test fillsNeither() { expect(this.sync).toEqual({}); }
  }`,
  ([{ status }], output) => {
    assert.equal(status, 'passed');
    assert.match(output, /a\.test\.ts:5 +@InjectMocks sync: .*source: Orders.*target: Orders/);
  },
);

situation(
  'a row is converted by the type of a default too',
  `
  enum Size { Small = 's', Large = 'l' }
  const LIMIT = 60 * 60;
  class RowTest {
    @ParameterizedTest @CsvSource('2, Large, 4, true, 7, 007, 008')
    converts(count = 0, size = Size.Small, limit = LIMIT, on = false, big = 1n, code = '', unknown = globalThis.code) {
      expect([count, size, limit, on, big, code, unknown]).toEqual([2, 'l', 4, true, 7n, '007', '008']);
    }
  }`,
);
