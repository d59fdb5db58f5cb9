import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { createProject, repository, start, tsconfig } from '../support/project.mjs';

const REFUSED = [
  "when(shop.count()).thenReturn('1');",
  "when(shop.count()).thenReturn(1).thenReturn(2, '3');",
  'when(shop.count()).thenReturn();',
  'when(shop.count()).thenReturn(undefined);',
  'when(shop.count()).thenResolve(1);',
  "when(shop.count()).thenAnswer(() => '1');",
  "when(shop.charge(1)).thenReturn('paid');",
  "when(shop.charge(1)).thenResolve('lost');",
  'when(shop.charge(1)).thenResolve();',
  "when(shop.find(1)).thenResolve({ sku: 'A' });",
  "when(shop.parse('1')).thenReturn('1');",
  "lenient().when(shop.count()).thenReturn('1');",
  "verify(shop).charge('1');",
  'verify(shop).charge();',
  'verify(shop).charge(any(String));',
  'verify(shop).save(any(Date));',
  'verify(shop).charge(this.saved.capture());',
  'verify(shop).save(argThat((order) => order.price));',
  'verify(shop).missing();',
  'verify(shop, 2).count();',
  'verify(this.notify)(1);',
  'verify(this.mailer).send(1);',
  "inOrder(shop).verify(shop).charge('1');",
  "doReturn(1).when(shop).charge('1');",
  'mock<Shop>({ currency: 1 });',
  'this.saved.value.price;',
  "doReturn('1').when(shop).count();",
  "doReturn(1, '2').when(shop).count();",
  'doReturn(null).when(shop).count();',
  'doReturn({ sku: 1 }).when(shop).find(1);',
  'doReturn(Promise.resolve(1)).when(shop).charge(1);',
  'doReturn(true).when(shop).parse(1);',
  'lenient().doReturn([1]).when(shop).list();',
  "doReturn('1').when(mock<() => number>())();",
  "when(shop.find(1)).thenAnswer<Shop['find']>(async (id) => id.sku);",
  'verify(shop).move(any());',
  'verify(shop).move(1, ...anyArgs());',
  'verify(spyOn(Date)).missing();',
  "mock(Clock, {}, { answers: 'smart' });",
];

const SOURCE = `
  import { Captor, InjectMocks, Mock, MockModule, Spy, Test, any, argThat, atLeast, doReturn, expect } from 'annot-test';
  import { anyArgs, spyOn, verifyNoInteractions, inOrder, lenient, mock, spy, verify, verifyNoMoreInteractions, when, type ArgumentCaptor } from 'annot-test';
  interface Order { sku: string; status: 'new' | 'paid' }
  interface Shop {
    currency: string;
    count(): number;
    isOpen(): boolean;
    close(): void;
    crash(): never;
    save(order: Order): Promise<void>;
    find(id: number): Promise<Order | undefined>;
    list(...skus: string[]): Promise<readonly Order[]>;
    charge(cents: number, at?: Date): Promise<'paid' | 'declined'>;
    cached(): number | Promise<number>;
    parse(text: string): number;
    parse(value: number): string;
    get<Value>(key: string): Value;
    raw(): any;
    move(from: string, to: string, count: number): void;
    pair(): [string, number];
    index(): Map<string, Order>;
    clock(): Clock;
    hook?(a: string, b: string): number;
    each(visit: (order: Order) => void): void;
  }
  abstract class Clock { abstract now(): number }
  class Service { constructor(private shop: Shop) {} }
  class Singleton { private constructor() {} id = 1; }
  class Box<Value> { constructor(public value: Value) {} }

  export class TypeTest {
    @Mock shop!: Shop;
    @Mock() private readonly notify!: (text: string) => void;
    @Mock(Clock) clock!: Clock;
    @Mock(Singleton) singleton!: Singleton;
    @Mock(Box) box!: Box<string>;
    @Mock({ answers: 'deep' }) deep!: Shop;
    @Mock(Clock, { answers: 'empty' }) static shared: Clock;
    @InjectMocks({ url: 'a' }) valued!: Service;
    @InjectMocks(Service, { url: 'a' }) both!: Service;
    @Spy list = [1];
    @Captor saved!: ArgumentCaptor<Order>;
    @InjectMocks service!: Service;
    @InjectMocks(Service) named!: object;
    @MockModule('./mailer') mailer!: typeof import('./mailer');

    @Test accepted() {
      const { shop } = this;
      when(shop.count()).thenReturn(1, 2).thenThrow(new Error()).thenThrow(RangeError).thenAnswer(() => 3);
      when(shop.isOpen()).thenReturn(true, false);
      when(shop.close()).thenReturn().thenThrow('text').thenAnswer(() => {});
      when(shop.crash()).thenThrow(new Error());
      when(shop.save(any())).thenResolve().thenResolve(undefined).thenReject(new Error());
      when(shop.find(any(Number))).thenResolve({ sku: 'A', status: 'new' }, undefined).thenReturn(Promise.resolve(undefined));
      when(shop.find(1)).thenAnswer(async (id: number) => ({ sku: String(id), status: 'paid' }));
      when(shop.list(any(), 'A')).thenResolve([]);
      when(shop.charge(1, any(Date))).thenResolve('paid').thenAnswer(async () => 'declined');
      when(shop.cached()).thenReturn(1).thenResolve(2);
      when(shop.parse(any(String))).thenReturn(1);
      when(shop.parse(any(Number))).thenReturn('1');
      when(shop.get<number>('a')).thenReturn(1);
      when(shop.get('a')).thenReturn('any').thenResolve('thing');
      when(shop.raw()).thenReturn(1).thenResolve(2);
      when(shop.each(any(Function))).thenAnswer((visit) => visit({}));
      when(shop.find(expect.any(Number))).thenResolve(mock<Order>({ sku: 'A' }));
      lenient(when(mock(Clock).now()).thenReturn(1));
      lenient().doReturn(1).when(spy(this.list)).push(1);
      verify(shop, atLeast(1)).save(argThat((order) => order.sku === 'A'));
      verify(shop).save({ sku: expect.stringContaining('A'), status: any() });
      verify(shop).save(expect.objectContaining({ sku: 'A' }));
      verify(shop).save(expect.not.objectContaining({ sku: 'A' }));
      verify(shop).charge(expect.closeTo(1), expect.anything());
      verify(shop).save(this.saved.capture());
      verify(this.notify)(any(String));
      verify(shop).charge(any(Singleton).id, any(Date));
      verifyNoMoreInteractions(shop, this.notify, mock(Singleton).id, mock<Box<string>>(Box).value.length);
      expect(this.saved.values.map(({ sku }) => sku)).toEqual(expect.arrayContaining([any(String)]));
    }

    acceptedToo<Sub extends Shop, Value>(sub: Sub, holder: { get(): Value }, value: Value) {
      const { shop } = this;
      const widened = { sku: 'A', status: 'new' };
      class Secretive { private hidden() { return 1; } }
      doReturn(1, 2).when(shop).count();
      doReturn().when(shop).count();
      doReturn(undefined).when(shop).save(any());
      doReturn(Promise.resolve(widened)).when(shop).find(1);
      doReturn(Promise.reject(new Error())).when(shop).charge(1);
      doReturn(Promise.resolve([])).when(shop).list();
      doReturn(['a', 1]).when(shop).pair();
      doReturn(new Map()).when(shop).index();
      doReturn(new Map([['a', widened]])).when(shop).index();
      doReturn(mock(Clock)).when(shop).clock();
      doReturn(1).when(shop).parse('1');
      doReturn('1').when(shop).parse(1);
      doReturn(1).when(shop).get<number>('a');
      doReturn(1 as unknown).when(shop).count();
      doReturn(1 as any).when(shop).isOpen();
      doReturn(...[1, 2]).when(shop).raw();
      doReturn(1).when(spy(new Secretive()))['hidden']();
      doReturn(1).when(sub).count();
      doReturn(value).when(holder).get();
      doReturn(1).when(shop as any).whatever();
      doReturn(1).when(mock<() => number>())();
      doReturn(1).when(spyOn(Date)).now();
      verify(sub).charge(1);
      verify(shop as any).whatever();
      verify(shop).hook!('a', 'b');
      verify(shop).hook?.('a', 'b');
      const same: Sub = verify(sub);
      verify(same).count();
      verify(shop).count(...anyArgs());
      verify(shop).charge(...anyArgs());
      verify(shop).move(...anyArgs());
      verify(shop).move('a', ...anyArgs());
      verify(mock<(a: string, b: string) => void>())(...anyArgs());
      inOrder(shop).verify(shop).move(...anyArgs());
      doReturn().when(shop).move(...anyArgs());
      when(shop.list(...anyArgs())).thenCallRealMethod();
      when(shop.move(any(), any(), ...anyArgs())).thenReturn();
      when(shop.find(1)).thenAnswer<Shop['find']>(async (id) => ({ sku: id.toFixed(), status: 'new' }));
      verifyNoInteractions(shop, mock<Shop>('shop', {}, { answers: 'self' }));
    }

    @Test refused() {
      const { shop } = this;
${REFUSED.map((line) => `// @ts-expect-error\n${line}`).join('\n')}
    }
    // @ts-expect-error
    @Mock onMethod() {}
    // @ts-expect-error
    @Mock({ answers: 'smart' }) smart!: Shop;
    // @ts-expect-error
    @MockModule bare!: object;
  }`;

describe('the types of the mocks', { concurrency: 2 }, () => {
  for (const [dialect, experimentalDecorators] of Object.entries({ standard: false, legacy: true })) {
    test(`accept ordinary use, and refuse wrong answers and arguments (${dialect} decorators)`, async () => {
      const options = { strict: true, noEmit: true, skipLibCheck: true, module: 'node16', lib: ['es2022'], types: [] };
      const files = {
        'a.ts': SOURCE,
        'mailer.ts': 'export function send(to: string): void {}',
        'tsconfig.json': tsconfig({ ...options, target: 'es2022', experimentalDecorators }),
      };
      const { root } = createProject(files, { packages: ['annot-test'] });
      const tsc = start(process.execPath, [join(repository, 'node_modules/typescript/bin/tsc')], { cwd: root });
      const { output, exitCode } = await tsc.finished;
      assert.equal(output, '');
      assert.equal(exitCode, 0);
    });
  }
});
