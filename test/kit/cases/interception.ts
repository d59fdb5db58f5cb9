import assert from 'node:assert/strict';
import { defineAnnotation, getAnnotation, intercept } from 'annot-test/annotations';
import { check, typeOf } from './check.js';

const defineWrap = () => defineAnnotation('Wrap', { targets: ['method'], repeatable: true, defaults: { value: '' } });
type Wrap = ReturnType<typeof defineWrap>;
const bracket = (annotation: Wrap) => intercept(annotation, ({ values, proceed }) => `${values.value}(${proceed()})`);

for (const when of ['before the class', 'before the instance', 'after the instance']) {
  check(`intercept wraps methods, static and inherited ones too, when it is called ${when}`, () => {
    const Wrap = defineWrap();
    if (when === 'before the class') bracket(Wrap);
    class Base {
      #word = 'run';
      @Wrap('a') run() {
        return this.#word;
      }
      @Wrap('b') static make() {
        return 'make';
      }
      plain() {
        return 'plain';
      }
    }
    class Leaf extends Base {
      override run() {
        return `leaf ${super.run()}`;
      }
    }
    if (when === 'before the instance') bracket(Wrap);
    const [leaf, base] = [new Leaf(), new Base()];
    if (when === 'after the instance') bracket(Wrap);
    assert.deepEqual(
      [base.run(), leaf.run(), Leaf.make(), base.plain()],
      ['a(run)', 'leaf a(run)', 'b(make)', 'plain'],
    );
    assert.deepEqual([Object.keys(base), Object.keys(Base.prototype)], [[], []]);
    assert.equal(getAnnotation(Wrap, Base, 'run')?.value, 'a');
  });
}

check('the topmost annotation is outermost, in whatever order they are intercepted', () => {
  for (const order of ['012', '021', '102', '120', '201', '210']) {
    for (const early of [0, 1, 2, 3]) {
      const [A, B, C] = [defineWrap(), defineWrap(), defineWrap()];
      const inOrder = [...order].map((index) => [A, B, C][Number(index)]);
      inOrder.slice(0, early).forEach(bracket);
      class Subject {
        @A('a') @B('b') @C('c') @A('d') run() {
          return '';
        }
      }
      inOrder.slice(early).forEach(bracket);
      assert.equal(new Subject().run(), 'a(b(c(d())))', `${order}, ${early} of them early`);
    }
  }
});

check('an interceptor sees the call, and can change its arguments or run it again', async () => {
  const Again = defineAnnotation('Again', { targets: ['method'], defaults: { value: 0 } });
  const seen: unknown[] = [];
  intercept(Again, async ({ target, name, args, values, proceed }) => {
    typeOf(values.value).is<number>();
    seen.push(target, name, args);
    return (proceed() as Promise<number>).catch(() => proceed([values.value]));
  });
  class Subject {
    @Again(4) async halve(value: number) {
      if (value % 2) throw new RangeError('odd');
      return value / 2;
    }
  }
  const subject = new Subject();
  assert.equal(await subject.halve(3), 2);
  assert.deepEqual(seen, [subject, 'halve', [3]]);
  assert.deepEqual([subject.halve.name, subject.halve.length], ['halve', 1]);
});

check('interceptors of one annotation nest, and each can be stopped', () => {
  const Wrap = defineWrap();
  const Composed = defineAnnotation('Composed', { composes: [Wrap('a')] });
  class Subject {
    @Composed run() {
      return '';
    }
  }
  const stopOuter = intercept(Wrap, ({ proceed }) => `[${proceed()}]`);
  const stopInner = bracket(Wrap);
  assert.equal(new Subject().run(), '[a()]');
  stopOuter();
  assert.equal(new Subject().run(), 'a()');
  stopInner();
  assert.equal(new Subject().run(), '');
});

check('a method that nothing intercepts stays the same function', () => {
  const Wrap = defineWrap();
  let original: unknown;
  const remember = (...args: unknown[]): void => void (original = (args[2] as PropertyDescriptor)?.value ?? args[0]);
  class Subject {
    @Wrap @remember run() {}
  }
  assert.equal(new Subject().run, original);
});

check('what cannot be intercepted is refused', () => {
  assert.throws(() => intercept(defineAnnotation('A', { targets: ['field'] }), () => {}), /@A cannot be intercepted/);
  assert.throws(() => intercept(defineAnnotation('A', { retention: 'source' }), () => {}), /runtime retention/);
  // @ts-expect-error: no function
  assert.throws(() => intercept(defineWrap()), /needs a function as around/);
});
