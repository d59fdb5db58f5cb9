import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { repository } from '../support/project.mjs';
import { gatherSituations } from './support/situations.mjs';

const situation = gatherSituations({
  files: { 'node_modules/client/index.js': 'exports.Client = class Client { constructor(url) {} };' },
});

/** Compares each test's errors, and the line that they point at. Set UPDATE_GOLDEN=1 to write the copies anew. */
function matchesGolden(name) {
  const show = ({ message, frames: [frame] }) => `${frame ? `(${frame.file}:${frame.line})\n` : ''}${message}\n`;
  return (results) => {
    const text = results.map(({ test, errors }) => `=== ${test.name}\n${errors.map(show).join('')}`).join('\n');
    const file = join(repository, 'test/golden/mocks', `${name}.txt`);
    if (process.env.UPDATE_GOLDEN) writeFileSync(file, text);
    assert.equal(text, readFileSync(file, 'utf8'));
    assert.deepEqual(new Set(results.map(({ status }) => status)), new Set(['failed']));
  };
}

situation(
  'a failed verification shows the wanted call, the real calls and the difference',
  {
    'checkout.ts': `export function checkout(orders, payments) {
    payments.charge(100);
    orders.save({ sku: 'A', quantity: 1, tags: ['gift'] });
    orders.save({ sku: 'B', quantity: 2, tags: [] });
  }`,
    'a.test.ts': `
    import { checkout } from './checkout';
    class VerifyTest {
      @Mock orders!: Orders;
      @Mock payments!: Payments;
      @Mock log!: (...values: unknown[]) => void;
      @BeforeEach act() { checkout(this.orders, this.payments); }
      @Test otherArguments() { verify(this.orders).save({ sku: 'B', quantity: 3, tags: [] }); }
      @Test otherPrimitive() { verify(this.payments).charge('100'); }
      @Test withMatchers() { verify(this.orders).save({ sku: any(String), quantity: argThat((n) => n > 5), tags: ['gift'] }); }
      @Test withExpectMatchers() { verify(this.orders).save(expect.objectContaining({ sku: 'B', quantity: expect.any(String) })); }
      @Test otherMethod() { verify(this.orders).find(1); }
      @Test untouched() { verify(this.log)(expect.stringMatching(/saved/), expect.anything(), expect.closeTo(1), expect.not.arrayContaining([1])); }
      @Test tooMany() { verify(this.orders).save(any()); }
      @Test tooFew() { verify(this.payments, atLeast(2)).charge(100); }
      @Test overTheLimit() { verify(this.orders, atMost(1)).save(any()); }
      @Test unwanted() { verify(this.payments, never()).charge(any()); }
      @Test extraArgument() { this.log('saved', { id: 1 }); verify(this.log)('saved'); }
      @Test otherError() { this.log(new Error('a')); verify(this.log)(new Error('b')); }
      @Test otherMock() { this.log(this.orders); verify(this.log)(this.payments); }
      @Test lookAlike() { this.log(() => 1); verify(this.log)(() => 1); }
      @Test changedLater() { const ids = [1]; this.log(ids); ids.push(2); verify(this.log)(ids); }
      @Test manyCalls() { for (let n = 0; n < 30; n++) this.log('page', n, n * 10); verify(this.log)('page', 20, 0); }
      @Test longArgument() { const ids = (last) => [...Array(150).keys(), last]; this.log(ids(1)); verify(this.log)(ids(2)); }
      @Test leftovers() { verify(this.payments).charge(100); verifyNoMoreInteractions(this.orders, this.payments); }
      @Test wrongOrder() {
        const order = inOrder(this.orders, this.payments);
        order.verify(this.orders, times(2)).save(any());
        order.verify(this.payments).charge(100);
      }
      @Test privateField() { class Money { #cents; constructor(cents) { this.#cents = cents; } } this.log(new Money(1)); verify(this.log)(new Money(2)); }
      @Test errorDetails() { class Denied extends Error { status = 403; } this.log(new Denied('no')); verify(this.log)(new Error('no', { cause: 1 })); }
      @Test neverWithTooFew() { this.log('a', 'b'); verify(this.log, never())(any()); }
      @Test neverWithAChangedObject() { const ids = [1]; this.log(ids); ids.push(2); verify(this.log, never())(ids); }
      @Test anyInteraction() { verifyNoInteractions(this.payments); }
      @Test throughExpect() { expect(this.payments.charge).toHaveBeenCalledWith(5); }
      @Test throughExpectNegated() { expect(this.payments.charge).not.toHaveBeenLastCalledWith(100); }
    }`,
  },
  matchesGolden('verify'),
);

situation(
  'an unused stub is shown with the calls that missed it',
  `
  class StubTest {
    @Mock orders!: Orders;
    @Test neverCalled() { when(this.orders.count()).thenReturn(1); }
    @Test missed() {
      when(this.orders.save({ sku: 'A', quantity: 1 })).thenResolve();
      this.orders.save({ sku: 'A', quantity: 2 });
    }
    @Test overridden() {
      when(this.orders.find(1)).thenReturn(null);
      when(this.orders.find(any())).thenReturn(null);
      this.orders.find(1);
    }
    @Test stubbedTooLate() {
      this.orders.find(1);
      when(this.orders.find(1)).thenReturn(null);
    }
    @Test several() {
      when(this.orders.count()).thenReturn(1);
      doReturn(null).when(this.orders).find(2);
    }
    @Test failsForAnotherReason() {
      when(this.orders.find(42)).thenReturn({ sku: 'A', quantity: 1 });
      this.orders.find(43).sku;
    }
    @Test usedOnceAndMissedOnce() {
      lenient().when(this.orders.find(1)).thenReturn({ sku: 'A', quantity: 1 });
      [1, 2].map((id) => this.orders.find(id).sku);
    }
  }`,
  matchesGolden('unused-stubs'),
);

situation(
  'misuse says what to write instead',
  `
  class MisuseTest {
    @Mock orders!: Orders;
    @Mock payments!: Payments;
    @Captor saved!: ArgumentCaptor<Order>;
    @Test verifyWithoutParentheses() { verify(this.orders).save; }
    @Test verifyAlone() { verify(this.orders); }
    @Test verifyOfACall() { verify(this.orders.count()); }
    @Test verifyOfAMethod() { verify(this.orders.count); }
    @Test verifyOfARealObject() { verify(new Map()); }
    @Test verifyWithANumber() { verify(this.orders, 2); }
    @Test negativeCount() { times(-1); }
    @Test whenWithoutAnswer() { when(this.orders.find(1)); }
    @Test whenOfARealCall() { when(Math.abs(1)); }
    @Test whenOfAMethod() { when(this.orders.count); }
    @Test whenOfAProperty() { this.orders.count(); when(this.payments.currency); }
    @Test answerWithAValue() { when(this.orders.count()).thenAnswer(1); }
    @Test doReturnWithoutCall() { doReturn(1).when(this.orders); }
    @Test lenientOfARealObject() { lenient({}); }
    @Test emptyCaptor() { this.saved.value; }
    @Test anyOfAValue() { any('text'); }
    @Test argThatOfAValue() { argThat(1); }
    @Test asyncPredicate() { this.orders.find(1); verify(this.orders).find(argThat(async () => false)); }
    @Test spyOfNothing() { spy(undefined); }
    @Test mockOfNothing() { mock(undefined); }
    @Test inOrderOfNothing() { inOrder(); }
    @Test inOrderOfAnother() { inOrder(this.orders).verify(this.payments); }
    @Test anyWithoutBrackets() { verify(this.orders, never()).find(any); }
    @Test nestedInAStub() { when(this.orders.save({ tags: [expect.anything] })); }
    @Test withinAnotherMatcher() { doReturn(1).when(this.orders).save(expect.objectContaining({ sku: any })); }
    @Test captorWithoutCapture() { verify(this.orders, never()).save(this.saved); }
    @Test anyArgsNotSpread() { verify(this.orders, never()).find(anyArgs()); }
    @Test anyArgsNotLast() { verify(this.orders, never()).find(...anyArgs(), 'a'); }
    @Test predicateWithoutReturn() { argThat((n = () => 1) => { n > 1; }); }
    @Test functionWithoutReturn() { argThat(function big(n) { if (n < 1) return; n > 1; }); }
    @Test predicateThatGivesAPromise() {
      when(this.orders.find(argThat(() => Promise.resolve(false)))).thenReturn(null);
      this.orders.find(1);
    }
    @Test noRealMethod() { when(this.orders.count()).thenCallRealMethod(); }
    @Test spyOnAsInJest() { spyOn(Math, 'random'); }
    @Test spyOnFrozen() { spyOn(Object.freeze({ next() {} })); }
    @Test spyOnMisspelt() { verify(spyOn({ next() {} }), never()).nxt(); }
    @Test unknownAnswers() { mock('orders', {}, { answers: 'smart' }); }
    @Test expectOfAWholeMock() { const orders = mock('orders'); orders.count(); expect(orders).not.toHaveBeenCalled(); }
  }`,
  matchesGolden('misuse'),
);

situation(
  'a field that cannot be filled says why, and what is on offer',
  {
    'service.ts': 'export class Service {}',
    'b.test.ts': `
    class UndefinedClassTest { @Mock(undefined) orders!: Orders; @Test undefinedClass() {} }
    class OptionTest { @Mock({ answer: 'deep' }) a!: Orders; @InjectMocks(Map, 1) b!: object; @Test badOptions() {} }`,
    'a.test.ts': `
    import type { Service } from './service';
    import { Client } from 'client';
    class Checkout { constructor(orders: Orders, payments: Payments, currency: string) {} }
    class Sync { constructor(source: Orders, target: Orders) {} }
    class Keyed { constructor({ orders, payments }: { orders: Orders; payments: Payments } = defaults) {} }
    class WithField { store!: Orders; }
    class Throwing { constructor() { throw new RangeError('from the constructor'); } }
    abstract class Partly {}
    class MissingTest { @Mock orders!: Orders; @Mock other!: Date; @InjectMocks subject!: Checkout; @Test missingMocks() {} }
    class NoneTest { @InjectMocks subject!: Sync; @Test noMocks() {} }
    class TwinTest { @Mock a!: Orders; @Mock b!: Orders; @InjectMocks subject!: Sync; @Test sameType() {} }
    class SingleTest { @Mock a!: Orders; @InjectMocks subject!: Sync; @Test oneMockForTwo() {} }
    class KeyTest { @Mock orders!: Orders; @InjectMocks subject!: Keyed; @Test missingKey() {} }
    class FieldTest { @Mock a!: Orders; @Mock b!: Orders; @InjectMocks subject!: WithField; @Test undecidedField() {} }
    class TypeOnlyTest { @InjectMocks subject!: Service; @Test importType() {} }
    interface Port {}
    class InterfaceTest { @InjectMocks subject!: Port; @Test anInterface() {} }
    class AbstractTest { @InjectMocks subject!: Partly; @Test anAbstractClass() {} }
    class UntypedTest { @InjectMocks subject; @Test noType() {} }
    class PackageTest { @InjectMocks subject!: Client; @Test classOfAPackage() {} }
    class ThrowTest { @InjectMocks subject!: Throwing; @Test constructorThrows() {} }
    class SpyTest { @Spy subject!: Map<string, string>; @Test spyWithoutValue() {} }
    class ModuleTest { @MockModule('./nowhere') subject!: unknown; @Test missingModule() {} }
    class TwoFields { first!: Orders; second!: Orders; }
    class TwoFieldTest { @Mock a!: Orders; @InjectMocks subject!: TwoFields; @Test oneMockForTwoFields() {} }
    class StrayTest { @InjectMocks({ stor: 1 }) subject!: WithField; @Test unknownValue() {} }`,
  },
  matchesGolden('fields'),
);
