import assert from 'node:assert/strict';
import { defineAnnotation, getAnnotation, getAnnotations, getAnnotationsByType } from 'annot-test/annotations';
import { isAnnotationPresent } from 'annot-test/annotations';
import { check, typeOf } from './check.js';

check('a marker works bare and called, on every kind of element', () => {
  const Marker = defineAnnotation('Marker');
  const symbol = Symbol('member');
  @Marker
  class Bare {
    @Marker static shared = 1;
    @Marker field = 1;
    @Marker arrow = () => 1;
    @Marker accessor auto = 1;
    @Marker [symbol]() {}
    @Marker 7() {}
    @Marker static make() {}
    @Marker get size() {
      return 1;
    }
  }
  @Marker()
  class Called {
    @Marker() field = 1;
    @Marker() method() {}
  }
  for (const member of [undefined, 'shared', 'field', 'arrow', 'auto', symbol, '7', 'make', 'size']) {
    assert.deepEqual(getAnnotation(Marker, Bare, member), {}, String(member));
  }
  for (const member of [undefined, 'field', 'method']) assert.ok(isAnnotationPresent(Marker, Called, member));
  assert.deepEqual([new Bare().field, new Bare().auto, new Bare().size, Bare.shared], [1, 1, 1, 1]);
});

check('a single value is short for { value }, and defaults fill the rest', () => {
  const Table = defineAnnotation('Table', { targets: ['class'], defaults: { value: '', schema: 'public' } });
  @Table('member')
  class Short {}
  @Table({ schema: 'audit', value: undefined })
  class Long {}
  @Table
  class Bare {}
  assert.deepEqual(getAnnotation(Table, Short), { value: 'member', schema: 'public' });
  assert.deepEqual(getAnnotation(Table, Long), { value: '', schema: 'audit' });
  assert.deepEqual(getAnnotation(Table, Bare), { value: '', schema: 'public' });
  typeOf(getAnnotation(Table, Short)).is<{ readonly value: string; readonly schema: string } | undefined>();
});

check('a falsy value, a list, an object and a function are single values too', () => {
  const Any = defineAnnotation('Any', { repeatable: true, required: ['value'] });
  const arrow = () => 1;
  @Any(0)
  @Any('')
  @Any(false)
  @Any(null)
  @Any(['a'])
  @Any({ colour: 'red' })
  @Any(arrow)
  @Any(Date)
  class Subject {}
  const values = getAnnotationsByType(Any, Subject).map(({ value }) => value);
  assert.deepEqual(values, [0, '', false, null, ['a'], { colour: 'red' }, arrow, Date]);
});

check('a class as the single value is not itself annotated', () => {
  class Fallback {}
  class Handler {}
  const HandledBy = defineAnnotation('HandledBy', { defaults: { value: Fallback } });
  @HandledBy(Handler)
  class Subject {
    @HandledBy(Handler) given = 1;
    @HandledBy bare = 1;
  }
  const found = [undefined, 'given', 'bare'].map((member) => getAnnotation(HandledBy, Subject, member)?.value);
  assert.deepEqual(found, [Handler, Handler, Fallback]);
  assert.deepEqual(getAnnotations(Handler), []);
});

check('a member may be named like a method of Object', () => {
  const Format = defineAnnotation('Format', { defaults: { toString: false, valueOf: 1 } });
  @Format
  class Subject {}
  assert.deepEqual(getAnnotation(Format, Subject), { toString: false, valueOf: 1 });
});

check('a nested annotation reads back as its values', () => {
  const Constraints = defineAnnotation('Constraints', { defaults: { primaryKey: false, unique: false } });
  const Column = defineAnnotation('Column', {
    defaults: { main: Constraints({ unique: true }), more: [Constraints()] },
  });
  class Subject {
    @Column plain = 1;
    @Column({ main: Constraints({ primaryKey: true }), more: [Constraints({ unique: true })] }) called = 1;
    @Column({ main: { primaryKey: true }, more: [{ unique: true }] }) literal = 1;
  }
  const [none, key, unique] = [{}, { primaryKey: true }, { unique: true }].map((given) => ({
    primaryKey: false,
    unique: false,
    ...given,
  }));
  assert.deepEqual(getAnnotation(Column, Subject, 'plain'), { main: unique, more: [none] });
  assert.deepEqual(getAnnotation(Column, Subject, 'called'), { main: key, more: [unique] });
  assert.deepEqual(getAnnotation(Column, Subject, 'literal'), { main: key, more: [unique] });
  assert.equal(isAnnotationPresent(Constraints, Subject, 'called'), false);
  typeOf(getAnnotation(Column, Subject, 'plain')!.more[0].unique).is<boolean>();
});

check("values are frozen all the way down, and the caller's objects are not", () => {
  const Route = defineAnnotation('Route', { defaults: { verbs: ['GET'], limits: { size: 1 }, since: new Date(0) } });
  const verbs = ['POST'];
  @Route({ verbs })
  class Subject {}
  verbs.push('PUT');
  const values = getAnnotation(Route, Subject)!;
  assert.deepEqual(values.verbs, ['POST']);
  // @ts-expect-error: read-only
  assert.throws(() => (values.verbs = []), TypeError);
  // @ts-expect-error: read-only
  assert.throws(() => values.verbs.push('PUT'), TypeError);
  // @ts-expect-error: read-only
  assert.throws(() => (values.limits.size = 2), TypeError);
  typeOf(values.since).is<Date>();
  getAnnotations(Subject).pop();
  assert.equal(getAnnotations(Subject).length, 1);
});

check("the members' type can be spelled out", () => {
  const Retry = defineAnnotation<{ value: number; on: 'error' | 'timeout' }, 'method', 'value'>('Retry', {
    targets: ['method'],
    defaults: { on: 'error' },
    required: ['value'],
  });
  class Subject {
    @Retry(3) run() {}
  }
  assert.deepEqual(getAnnotation(Retry, Subject, 'run'), { value: 3, on: 'error' });
  typeOf(getAnnotation(Retry, Subject, 'run')!.on).is<'error' | 'timeout'>();
  // @ts-expect-error: not one of the choices
  Retry({ value: 1, on: 'always' });
  // @ts-expect-error: not a number
  Retry('3');
});

check('a repeatable annotation keeps the order of the source', () => {
  const Role = defineAnnotation('Role', { repeatable: true, defaults: { value: '' } });
  const Other = defineAnnotation('Other');
  class Subject {
    @Role('a') @Other @Role('b') run() {}
  }
  assert.deepEqual(getAnnotationsByType(Role, Subject, 'run'), [{ value: 'a' }, { value: 'b' }]);
  assert.deepEqual(getAnnotation(Role, Subject, 'run'), { value: 'a' });
  assert.deepEqual(
    getAnnotations(Subject, 'run').map(({ name }) => name),
    ['Role', 'Other', 'Role'],
  );
});

check('a composed annotation brings its parts, and one that is written out wins', () => {
  const Level = defineAnnotation('Level', { defaults: { value: 0 } });
  const Marker = defineAnnotation('Marker');
  const Doubled = defineAnnotation('Doubled', { defaults: { value: 0 }, composes: ({ value }) => [Level(value * 2)] });
  const All = defineAnnotation('All', { composes: [Marker, Doubled(2)] });
  class Subject {
    @All composed() {}
    @All @Level(9) written() {}
  }
  const uses = getAnnotations(Subject, 'composed').map(({ name, composedBy }) => [name, composedBy?.name]);
  assert.deepEqual(uses, [
    ['All', undefined],
    ['Marker', 'All'],
    ['Doubled', 'All'],
    ['Level', 'Doubled'],
  ]);
  assert.equal(getAnnotation(Level, Subject, 'composed')?.value, 4);
  assert.equal(getAnnotation(Level, Subject, 'written')?.value, 9);
});

check('source retention hides an annotation, but not what it composes', () => {
  const Kept = defineAnnotation('Kept');
  const Erased = defineAnnotation('Erased', { retention: 'source', composes: [Kept] });
  @Erased
  class Subject {}
  assert.deepEqual(
    getAnnotations(Subject).map(({ name }) => name),
    ['Kept'],
  );
});

check('two annotations with one name stay apart', () => {
  const [First, Second] = [1, 2].map(() => defineAnnotation('Same'));
  const [Third, Fourth] = [3, 4].map(() => defineAnnotation('Same', { retention: 'source' }));
  @First
  @Third
  @Fourth
  class Subject {}
  assert.deepEqual([isAnnotationPresent(First, Subject), isAnnotationPresent(Second, Subject)], [true, false]);
});
