import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../support/project.mjs';

const head = "import { BeforeEach, MethodSource, ParameterizedTest, Test, expect } from 'annot-test';";
const CHECK = '{ expect(1).toBe(1); }';

const project = createProject({
  'cart.ts': 'export class Cart { total() { return 0; } show() { return this.total(); } }',
  'cart.test.ts': `${head} import { strictEqual as same } from 'node:assert'; import { Cart } from './cart';
    class CartTest { @Test adds() { this.isEmpty(); }
      removes() ${CHECK}
      async 'has a quoted name'() { same(1, 1); }
      total() { expect(new Cart().total()).toBe(0); }
      checksThroughAHelper() { this.isEmpty(); }
      // this.isNamedInAComment()
      isNamedInAComment() ${CHECK}
      isEmpty() ${CHECK} }`,
  'helpers.test.ts': `${head} import { Base } from './base'; import { drive } from './drive';
    class HelpersTest extends Base {
      @Test a() { [1].forEach(this.passedAsValue); const { takenApart } = this; drive(this); }
      @ParameterizedTest @MethodSource('rows') b(n: number) {}
      static rows() { expect(1).toBe(1); return [1]; }
      passedAsValue() ${CHECK} takenApart() ${CHECK} calledByAnotherFile() ${CHECK} calledByTheBase() ${CHECK}
      calledByASubclass() ${CHECK} takesAValue(n: number) ${CHECK} private hidden() ${CHECK} protected lent() ${CHECK}
      checksNothing() { return 'expect(1)'; } }
    class SubTest extends HelpersTest { @Test c() { this.calledByASubclass(); } }`,
  'drive.ts': 'export const drive = (test: any) => test.calledByAnotherFile();',
  'base.ts': `${head} export abstract class Base { @BeforeEach each() { this.calledByTheBase(); }
    abstract calledByTheBase(): void; offeredToAll() ${CHECK} }`,
  'dynamic.test.ts': `${head} class DynamicTest { @Test a() { for (const n of [1]) (this as any)['step' + n](); } step1() ${CHECK} }`,
  'contract.ts': `${head} export abstract class Contract { @Test a() {} usedByOneSuite() ${CHECK}
    forgottenInAContract() ${CHECK} }`,
  'one.test.ts': `import { Contract } from './contract'; class OneTest extends Contract {} class TwoTest extends Contract {}`,
  'far/other.test.ts': `${head} import { Contract } from '../contract'; class OtherTest extends Contract { @Test b() { this.usedByOneSuite(); } }`,
  'deck.test.ts': `import { suite, test } from '@testdeck/mocha'; import assert from 'node:assert';
    @suite class DeckTest { @test a() {} after() { assert.ok(1); } static before() { assert.ok(1); } }`,
});

test('a method that lacks its @Test is named with its line, and no helper is', async () => {
  for (const cache of ['cold', 'warm']) {
    const run = await project.run(['-j', '1']);
    const warnings = run.events.filter(({ type }) => type === 'notice').map(({ message }) => message);
    assert.deepEqual(
      warnings.map((message) => message.replace(/ holds a check but has no @Test.*/s, '')).sort(),
      [
        'cart.test.ts:3  removes()',
        'cart.test.ts:4  has a quoted name()',
        'cart.test.ts:5  total()',
        'cart.test.ts:6  checksThroughAHelper()',
        'cart.test.ts:8  isNamedInAComment()',
        // Once for each file that runs the contract.
        'contract.ts:2  forgottenInAContract()',
        'contract.ts:2  forgottenInAContract()',
      ],
      cache,
    );
    assert.equal(run.exitCode, 0, run.output);
  }
});
