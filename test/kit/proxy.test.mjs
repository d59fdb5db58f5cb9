import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProxy } from 'annot-test/annotations';

class Counter {
  #count = 0;
  label = 'clicks';
  get count() {
    return this.#count;
  }
  set count(count) {
    this.#count = count;
  }
  add(step) {
    return (this.#count += step);
  }
  addTwice(step) {
    this.add(step);
    return this.add(step);
  }
}

function recorded(target) {
  const calls = [];
  const proxy = createProxy(target, ({ name, args, proceed }) => {
    calls.push([name, ...args]);
    return proceed();
  });
  return { proxy, calls };
}

test('calls from outside go through the handler, and those of the target on itself do not', () => {
  const { proxy, calls } = recorded(new Counter());
  assert.equal(proxy.addTwice(2), 4);
  assert.deepEqual(calls, [['addTwice', 2]]);
});

test('fields, accessors and instanceof are those of the target', () => {
  const counter = new Counter();
  const { proxy, calls } = recorded(counter);
  proxy.count = 5;
  proxy.label = 'taps';
  assert.deepEqual([proxy.count, counter.count, { ...proxy }, proxy.absent], [5, 5, { label: 'taps' }, undefined]);
  assert.ok(proxy instanceof Counter);
  assert.equal(proxy.constructor, Counter);
  assert.equal(proxy.add, proxy.add);
  assert.deepEqual(calls, []);
});

test('the handler gets the target, and can change the arguments or answer by itself', () => {
  const counter = new Counter();
  assert.equal(createProxy(counter, ({ proceed }) => proceed([10])).add(1), 10);
  assert.equal(createProxy(counter, ({ target }) => target).add(1), counter);
  assert.equal(counter.count, 10);
});

test('null or {} implements an interface, and can be awaited and printed', async () => {
  for (const target of [null, {}]) {
    const proxy = createProxy(target, ({ name, args }) => `${name}:${args}`);
    assert.equal(proxy.find(1, 2), 'find:1,2');
    assert.equal(await proxy, proxy);
    assert.deepEqual([JSON.stringify(proxy), String(proxy)], ['{}', '[object Object]']);
  }
  assert.throws(() => recorded(null).proxy.find(), /There is no real find\(\) to proceed to/);
});

test('a function is proxied with its receiver', () => {
  const { proxy, calls } = recorded(function (step) {
    return this.start + step;
  });
  assert.equal(proxy.call({ start: 1 }, 2), 3);
  assert.deepEqual(calls, [['', 2]]);
});

test('objects with internal slots are proxied', async () => {
  const { proxy } = recorded(new Map([['a', 1]]));
  assert.deepEqual([proxy.get('a'), proxy.size, [...proxy]], [1, 1, [['a', 1]]]);
  assert.equal(recorded(new Date(5)).proxy.getTime(), 5);
  assert.equal(await recorded(Promise.resolve(1)).proxy, 1);
});

test('methods that cannot be replaced are proxied', async () => {
  const fixed = Object.defineProperty({}, 'join', { value: (...parts) => parts.join('') });
  for (const target of [fixed, Object.freeze({ join: fixed.join }), await import('node:path')]) {
    const { proxy, calls } = recorded(target);
    assert.equal(proxy.join('a'), 'a');
    assert.deepEqual(calls, [['join', 'a']]);
  }
});

test('a class that the target holds can still be constructed', () => {
  assert.equal(new (recorded({ Counter }).proxy.Counter)().add(1), 1);
});

test('bad arguments are refused', () => {
  assert.throws(() => createProxy(undefined, () => {}), /needs an object, a function or null .* but got undefined/);
  assert.throws(() => createProxy({}, { get() {} }), /needs a function as handler/);
  assert.throws(() => createProxy(new Counter(), ({ proceed }) => proceed(1)).add(1), /arguments as one array/);
});
