// Times calls within one process, and prints the milliseconds that they took. Usage: calls.mjs KIND COUNT, in the scratch folder.
import { createRequire } from 'node:module';
import { join } from 'node:path';

const require = createRequire(join(process.cwd(), 'index.js'));
const [kind, count] = [process.argv[2], Number(process.argv[3])];
/** A test makes few calls, so each mock gets this many and is then dropped. */
const CALLS_PER_MOCK = 100;

const ARGUMENTS = {
  primitive: () => 'tea',
  object: () => ({ sku: 'tea', count: 2 }),
  nested: () => ({ customer: { id: 7 }, lines: [{ sku: 'tea', count: 2 }] }),
};

function stubbed(create, argument) {
  let total = 0;
  for (let made = 0; made < count; made += CALLS_PER_MOCK) {
    const prices = create(argument);
    for (let call = 0; call < CALLS_PER_MOCK; call++) total += prices.of(argument());
  }
  return total;
}

function ours(argument) {
  const prices = mock();
  when(prices.of(argument())).thenReturn(1);
  return prices;
}

/** For growth: one mock gets all the stubs, and each is then called. */
function manyStubs() {
  const prices = mock();
  for (let id = 0; id < count; id++) when(prices.of({ id })).thenReturn(1);
  let total = 0;
  for (let id = 0; id < count; id++) total += prices.of({ id });
  return total;
}

/** For growth: one mock gets all the calls, and each is then verified, alone and in order. */
function manyCalls() {
  const prices = mock();
  for (let id = 0; id < count; id++) prices.of({ id });
  const order = inOrder(prices);
  for (let id = 0; id < count; id++) for (const check of [verify, order.verify]) check(prices).of({ id });
  return count;
}

function direct() {
  class Bare {
    before() {
      this.subject = [];
    }
    run(n) {
      return this.subject.push(n);
    }
  }
  let total = 0;
  for (let call = 0; call < count; call++) {
    const instance = new Bare();
    instance.before();
    total += instance.run(call);
  }
  return total;
}

const { inOrder, mock, verify, when } = require('annot-test');
const { fn } = require('jest-mock');
const [maker, shape] = kind.split('-');
const work =
  { direct, stubs: manyStubs, calls: manyCalls }[maker] ??
  (() => stubbed(maker === 'jest' ? () => ({ of: fn().mockReturnValue(1) }) : ours, ARGUMENTS[shape]));

work();
const startedAt = performance.now();
if (work() !== count) throw new Error(`${kind} did not make ${count} calls.`);
console.log(performance.now() - startedAt);
