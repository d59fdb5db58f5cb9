import assert from 'node:assert/strict';
import { defineAnnotation, type AnnotationType } from 'annot-test/annotations';
import { check } from './check.js';

const OnClass = defineAnnotation('OnClass', { targets: ['class'] });
const OnMethod = defineAnnotation('OnMethod', { targets: ['method'] });
const OnField = defineAnnotation('OnField', { targets: ['field'], retention: 'source' });
const Book = defineAnnotation('Book', { defaults: { title: '', price: 0 }, required: ['title'] });

check('a wrong target is refused', () => {
  assert.throws(() => {
    // @ts-expect-error: not for classes
    @OnMethod
    class _Subject {}
  }, /@OnMethod cannot stand on the class.*\. Put it on a method\./);
  assert.throws(() => {
    class _Subject {
      // @ts-expect-error: not for methods
      @OnClass() run() {}
    }
  }, /@OnClass cannot stand on the method .*run\. Put it on a class\./);
  assert.throws(() => {
    class _Subject {
      // @ts-expect-error: not for fields, even one that holds a function
      @OnMethod run = () => {};
    }
  }, /@OnMethod cannot stand on the field .*run/);
  assert.throws(() => {
    class _Subject {
      // @ts-expect-error: not for fields
      @OnClass static count = 0;
    }
  }, /@OnClass cannot stand on the field .*count/);
  assert.throws(() => {
    class _Subject {
      // @ts-expect-error: not for accessors
      @OnField get size() {
        return 0;
      }
    }
  }, /@OnField cannot stand on the accessor .*size/);
});

check('a wrong target of a composed annotation names both', () => {
  const Composed = defineAnnotation('Composed', { composes: [OnMethod] });
  assert.throws(() => {
    @Composed
    class _Subject {}
  }, /@Composed composes @OnMethod, which cannot stand on the class/);
});

check('a missing member is refused', () => {
  assert.throws(() => {
    // @ts-expect-error: no title
    @Book({ price: 1 })
    class _Subject {}
  }, /@Book needs its member 'title'\. Write @Book\(\{ title: \.\.\. \}\)\./);
  assert.throws(() => {
    // @ts-expect-error: no title
    @Book
    class _Subject {}
  }, /@Book needs its member 'title'.* It stands on the class/);
  assert.throws(() => {
    class _Subject {
      // @ts-expect-error: no title
      @Book read() {}
    }
  }, /@Book needs its member 'title'.* It stands on the method .*read/);
  // @ts-expect-error: no title
  assert.throws(() => Book(), /needs its member 'title'/);
  // @ts-expect-error: no title
  assert.throws(() => Book({ title: undefined }), /needs its member 'title'/);
});

check('an unknown member is refused', () => {
  assert.throws(() => {
    // @ts-expect-error: misspelt
    @Book({ title: 'Emma', prise: 1 })
    class _Subject {}
  }, /@Book has no member 'prise'\. Its members are: title, price\./);
  // @ts-expect-error: it has no `value`
  assert.throws(() => Book('Emma'), /@Book takes no single value/);
  // @ts-expect-error: one argument at most
  assert.throws(() => Book({ title: 'Emma' }, 1), /takes one argument, but got 2/);
  // @ts-expect-error: three values, though they look like a legacy decorator's arguments
  assert.throws(() => Book(String, 'x', 1), /takes one argument, but got 3/);
  // @ts-expect-error: a marker
  assert.throws(() => OnMethod({ value: 1 }), /It has no members\./);
  const Loose = defineAnnotation('Loose', { defaults: { name: '' }, required: ['value'] });
  assert.throws(() => Loose({ value: 1, nmae: '' }), /@Loose has no member 'nmae'/);
});

check('a nested member takes only its own annotation', () => {
  const Shelf = defineAnnotation('Shelf', { defaults: { top: Book({ title: '' }), rest: [Book({ title: '' })] } });
  // @ts-expect-error: another annotation
  assert.throws(() => Shelf({ top: OnClass() }), /@Shelf needs Book\(\.\.\.\) for its member 'top'/);
  // @ts-expect-error: another annotation
  assert.throws(() => Shelf({ rest: [OnClass()] }), /@Shelf needs Book\(\.\.\.\) for its member 'rest'/);
  // @ts-expect-error: misspelt
  assert.throws(() => Shelf({ top: { titel: '' } }), /@Book has no member 'titel'/);
});

check('a repeat is refused, whatever the retention', () => {
  assert.throws(() => {
    @OnClass
    @OnClass()
    class _Subject {}
  }, /@OnClass stands twice on the class.* but is not repeatable\. Remove one\./);
  assert.throws(() => {
    class _Subject {
      @OnField @OnField count = 0;
    }
  }, /@OnField stands twice on the field .*count/);
});

check('an annotation that composes itself is refused', () => {
  const Endless = defineAnnotation('Endless', { composes: (): AnnotationType[] => [Endless] });
  assert.throws(() => {
    @Endless
    class _Subject {}
  }, /@Endless composes itself/);
});

check('a bad definition is refused', () => {
  // @ts-expect-error: no name
  assert.throws(() => defineAnnotation({}), /needs a name/);
  // @ts-expect-error: not an object
  assert.throws(() => defineAnnotation('A', null), /its options must be an object/);
  // @ts-expect-error: misspelt
  assert.throws(() => defineAnnotation('A', { target: ['class'] }), /there is no option 'target'/);
  // @ts-expect-error: Java's name
  assert.throws(() => defineAnnotation('A', { targets: ['type'] }), /targets must list one or more of: class, /);
  // @ts-expect-error: Java's name
  assert.throws(() => defineAnnotation('A', { retention: 'class' }), /retention must be 'runtime' or 'source'/);
  // @ts-expect-error: not a list
  assert.throws(() => defineAnnotation('A', { required: 'id' }), /required must list/);
  // @ts-expect-error: not a flag
  assert.throws(() => defineAnnotation('A', { inherited: 'no' }), /inherited must be true or false/);
  // @ts-expect-error: a plain decorator
  assert.throws(() => defineAnnotation('A', { composes: [() => {}] }), /composes must list annotations/);
});
