import assert from 'node:assert/strict';
import { defineAnnotation, getAnnotatedMembers, getAnnotation, getAnnotations } from 'annot-test/annotations';
import { getAnnotationsByType, getDeclaredAnnotations, isAnnotationPresent } from 'annot-test/annotations';
import { check, typeOf } from './check.js';

const Note = defineAnnotation('Note', { defaults: { value: '' } });
const namesOf = (found: readonly { name: string | symbol }[]) => found.map(({ name }) => name);

check('members are described, static and private ones too', () => {
  class Subject {
    @Note('field') private secret = 1;
    @Note('getter') protected get size() {
      return this.secret;
    }
    @Note('method') run() {}
    plain = 0;
    @Note('static') private static count = 5;
  }
  const members = getAnnotatedMembers(Note, Subject);
  assert.deepEqual(
    members.map((member) => [member.name, member.kind, member.static, member.values.value]),
    [
      ['secret', 'field', false, 'field'],
      ['size', 'accessor', false, 'getter'],
      ['run', 'method', false, 'method'],
      ['count', 'field', true, 'static'],
    ],
  );
  const subject = new Subject();
  members[0].set(subject, 7);
  assert.deepEqual([members[1].get(subject), members[3].get(Subject)], [7, 5]);
  typeOf(members[0].values.value).is<string>();
});

check('fields and methods come in the order of the source', () => {
  class Subject {
    @Note('') first() {}
    @Note('') second = 0;
    @Note third = 0;
    @Note('') fourth() {}
    @Note('') fifth = 0;
  }
  assert.deepEqual(namesOf(getAnnotatedMembers(Note, Subject)), ['first', 'second', 'third', 'fourth', 'fifth']);
});

check('bare annotations on fields and then methods keep that order', () => {
  const computed = Symbol('computed');
  class Subject {
    @Note b = 0;
    @Note a = 0;
    @Note d() {}
    @Note [computed]() {}
    @Note c() {}
  }
  assert.deepEqual(namesOf(getAnnotatedMembers(Note, Subject)), ['b', 'a', 'd', computed, 'c']);
});

check('without an annotation, getAnnotatedMembers lists all annotated members', () => {
  const Other = defineAnnotation('Other');
  const Erased = defineAnnotation('Erased', { retention: 'source' });
  class Subject {
    @Other @Note a = 0;
    @Erased b = 0;
    @Note c = 0;
  }
  const found = getAnnotatedMembers(Subject).map(({ name, annotations }) => [name, namesOf(annotations)]);
  assert.deepEqual(found, [
    ['a', ['Other', 'Note']],
    ['c', ['Note']],
  ]);
});

check('a static member and an instance member may share a name', () => {
  class Subject {
    @Note('instance') run() {}
    @Note('static') static run() {}
  }
  assert.equal(getAnnotation(Note, Subject, 'run')?.value, 'instance');
  assert.deepEqual(
    getAnnotatedMembers(Note, Subject).map(({ values }) => values.value),
    ['instance', 'static'],
  );
});

check('only an inherited annotation passes to subclasses, and the nearest wins', () => {
  const Role = defineAnnotation('Role', { inherited: true, repeatable: true, defaults: { value: '' } });
  @Role('a')
  @Role('b')
  @Note
  abstract class Base {}
  class Middle extends Base {}
  @Role('c')
  class Leaf extends Middle {}
  assert.deepEqual(namesOf(getAnnotations(Middle)), ['Role', 'Role']);
  assert.deepEqual(getDeclaredAnnotations(Middle), []);
  assert.deepEqual(getAnnotationsByType(Role, Leaf), [{ value: 'c' }]);
});

check('an inherited annotation passes on all that it composes', () => {
  const Inner = defineAnnotation('Inner', { composes: [Note('deep')] });
  const Outer = defineAnnotation('Outer', { inherited: true, composes: [Inner] });
  @Outer
  class Base {}
  assert.deepEqual(namesOf(getAnnotations(class extends Base {})), ['Outer', 'Inner', 'Note']);
});

check('members are inherited, those of the base first, and an override hides its own', () => {
  class Base {
    @Note('base') field = 0;
    @Note('base') kept() {}
    @Note('base') hidden() {}
    @Note('base') replaced() {}
    @Note('base') static shared() {}
  }
  class Leaf extends Base {
    override hidden() {}
    @Note('leaf') override replaced() {}
  }
  const found = getAnnotatedMembers(Note, Leaf).map(({ name, declaringClass }) => [name, declaringClass]);
  assert.deepEqual(found, [
    ['field', Base],
    ['kept', Base],
    ['shared', Base],
    ['replaced', Leaf],
  ]);
  const values = ['kept', 'hidden', 'replaced', 'shared'].map((name) => getAnnotation(Note, Leaf, name)?.value);
  assert.deepEqual(values, ['base', undefined, 'leaf', 'base']);
  assert.deepEqual(getDeclaredAnnotations(Leaf, 'kept'), []);
});

check('annotating a subclass changes neither its base nor its sibling', () => {
  @Note('base')
  class Base {
    @Note('base') field = 0;
  }
  class Sibling extends Base {}
  const describe = () =>
    [Base, Sibling].map((type) => JSON.stringify([getAnnotations(type), getAnnotatedMembers(type)]));
  const before = describe();
  @Note('leaf')
  class Leaf extends Base {
    @Note('leaf') override field = 1;
    @Note('leaf') added() {}
    @Note('leaf') static shared = 0;
  }
  assert.equal(getAnnotation(Note, Leaf, 'field')?.value, 'leaf');
  assert.deepEqual(describe(), before);
});

check('each class from a mixin has its own annotations', () => {
  function noted(text: string) {
    class Mixed {
      @Note(text) run() {}
    }
    return Mixed;
  }
  assert.deepEqual(
    ['a', 'b'].map(noted).map((type) => getAnnotation(Note, type, 'run')?.value),
    ['a', 'b'],
  );
});

check("members are still found when someone else's decorator replaces the class", () => {
  const subclassed = <Type extends new () => object>(type: Type, _context?: unknown) =>
    class extends (type as new () => object) {} as Type;
  @Note('class')
  @subclassed
  class Subject {
    @Note('method') run() {}
  }
  assert.deepEqual(
    [undefined, 'run'].map((name) => getAnnotation(Note, Subject, name)?.value),
    ['class', 'method'],
  );
});

check("someone else's class decorator can reflect over the members", () => {
  let seen: unknown;
  function register(type: new () => object, context?: ClassDecoratorContext): void {
    const read = () => void (seen = namesOf(getAnnotatedMembers(Note, type)));
    if (context) context.addInitializer(read);
    else read();
  }
  @register
  class _Subject {
    @Note field = 0;
  }
  assert.deepEqual(seen, ['field']);
});

check('a class whose constructor is not public can be annotated', () => {
  @Note('base')
  abstract class Base {
    protected constructor() {}
  }
  @Note
  class Leaf extends Base {
    private constructor() {
      super();
    }
  }
  assert.deepEqual([getAnnotation(Note, Base), getAnnotation(Note, Leaf)], [{ value: 'base' }, { value: '' }]);
});

check('an annotation can be applied by hand to a finished class', () => {
  class Subject {
    @Note field = 0;
    private constructor() {}
  }
  Note('by hand')(Subject);
  assert.equal(getAnnotation(Note, Subject)?.value, 'by hand');
  assert.ok(isAnnotationPresent(Note, Subject, 'field'));
});

check('reflection finds nothing where nothing is, and refuses what is no class', () => {
  class Plain {}
  assert.deepEqual([getAnnotation(Note, Plain), getAnnotation(Note, Plain, 'absent')], [undefined, undefined]);
  assert.deepEqual(getAnnotatedMembers(Note, Plain), []);
  // @ts-expect-error: an instance
  assert.throws(() => getAnnotation(Note, new Plain()), /For an instance, pass its constructor/);
  // @ts-expect-error: the wrong way round
  assert.throws(() => getAnnotation(Plain, Note), /Expected an annotation/);
  assert.throws(() => getAnnotatedMembers(Note), /needs a class too/);
});
