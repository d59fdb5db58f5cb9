import assert from 'node:assert/strict';
import { defineAnnotation, getAnnotatedMembers, getAnnotation, intercept } from 'annot-test/annotations';
import { check, report } from './check.js';
import './interception.js';
import './misuse.js';
import './reflection.js';
import './values.js';

const Note = defineAnnotation('Note', { defaults: { value: '' } });

check('#private members are found, read and written', () => {
  class Base {
    @Note('base') #count = 1;
    get count() {
      return this.#count;
    }
  }
  class Leaf extends Base {
    @Note('leaf') #count = 2;
    @Note('static') static #shared = 3;
    get sum() {
      return this.count + this.#count + Leaf.#shared;
    }
  }
  const leaf = new Leaf();
  const members = getAnnotatedMembers(Note, Leaf);
  assert.deepEqual(
    members.map((member) => [member.values.value, member.private, member.get(member.static ? Leaf : leaf)]),
    [
      ['base', true, 1],
      ['leaf', true, 2],
      ['static', true, 3],
    ],
  );
  members.forEach((member) => member.set(member.static ? Leaf : leaf, 10));
  assert.equal(leaf.sum, 30);
});

check('a #private method is intercepted', () => {
  const Loud = defineAnnotation('Loud');
  class Subject {
    @Loud #word() {
      return 'hi';
    }
    speak() {
      return this.#word();
    }
  }
  intercept(Loud, ({ proceed }) => `${proceed()}!`);
  assert.equal(new Subject().speak(), 'hi!');
});

check('a getter and its setter are one member', () => {
  const Other = defineAnnotation('Other');
  class Subject {
    stored = 0;
    @Note get #size() {
      return this.stored;
    }
    @Other set #size(size: number) {
      this.stored = size;
    }
    grow() {
      this.#size++;
    }
  }
  const [member, ...others] = getAnnotatedMembers(Subject);
  const subject = new Subject();
  member.set(subject, 4);
  assert.deepEqual([member.get(subject), member.annotations.length, others], [4, 2, []]);
});

check('static members keep their place in the source', () => {
  class Subject {
    @Note('') static a = 0;
    @Note('') b() {}
    @Note('') static c() {}
    @Note('') d = 0;
  }
  assert.deepEqual(
    getAnnotatedMembers(Note, Subject).map(({ name }) => name),
    ['a', 'b', 'c', 'd'],
  );
});

check('a polyfill may replace Symbol.metadata after the kit has loaded', () => {
  const earlier = Reflect.get(Symbol, 'metadata');
  // Where the symbol is built in, it cannot be replaced, and this shows only that.
  Reflect.set(Symbol, 'metadata', Symbol('polyfill'));
  try {
    @Note('late')
    class Subject {}
    assert.equal(getAnnotation(Note, Subject)?.value, 'late');
  } finally {
    Reflect.set(Symbol, 'metadata', earlier);
  }
});

void report();
