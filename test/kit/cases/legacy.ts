import assert from 'node:assert/strict';
import { defineAnnotation, getAnnotatedMembers, getParameterAnnotations } from 'annot-test/annotations';
import { check, report } from './check.js';
import './interception.js';
import './misuse.js';
import './reflection.js';
import './values.js';

const Named = defineAnnotation('Named', { targets: ['parameter'], defaults: { value: '' } });

check('parameters of methods and of the constructor are annotated', () => {
  class Subject {
    constructor(
      _plain: number,
      @Named('clock') readonly clock: object,
    ) {}
    run(@Named _bare: number, @Named('b') _named: number, _plain: number) {}
    static make(@Named('c') _named: number) {}
  }
  const valuesOf = (method?: string) =>
    getParameterAnnotations(Subject, method).map((uses) => uses.map(({ values }) => values.value));
  assert.deepEqual([valuesOf(), valuesOf('run'), valuesOf('make')], [[[], ['clock']], [[''], ['b']], [['c']]]);
  assert.deepEqual(getAnnotatedMembers(Subject), []);
});

check('a parameter is a target of its own', () => {
  const OnField = defineAnnotation('OnField', { targets: ['field'] });
  assert.throws(() => {
    class _Subject {
      // @ts-expect-error: not for parameters
      run(@OnField _value: number) {}
    }
  }, /@OnField cannot stand on parameter 1 of .*run/);
  assert.throws(() => {
    class _Subject {
      // @ts-expect-error: only for parameters
      @Named run() {}
    }
  }, /Put it on a parameter/);
});

function refusesBareOnClass(): void {
  const Required = defineAnnotation<{ value: string }, 'class', 'value'>('Required', { required: ['value'] });
  const HandledBy = defineAnnotation('HandledBy', { defaults: { value: Error } });
  assert.throws(() => {
    // @ts-expect-error: no value
    @Required
    class _Subject {}
  }, /@Required needs its member 'value'/);
  assert.throws(() => {
    // @ts-expect-error: it must be called
    @HandledBy
    class _Subject {}
  }, /@HandledBy takes a class, so it cannot stand bare on .*\. Write @HandledBy\(\)\./);
}

// Minifying hides the compiler's helper, by whose name this is told. The types refuse it all the same.
if (!process.argv.includes('--minified')) {
  check('a bare annotation that would take its class for its value is refused', refusesBareOnClass);
}

void report();
