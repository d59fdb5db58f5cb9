import { defineTestAnnotation, demand, type Factory } from './test-annotation';

type Labelled = 'class' | 'method';

export const DisplayName: Factory<Labelled, { value: string }, [text: string]> = defineTestAnnotation('DisplayName', {
  targets: ['class', 'method'],
  read(value: string) {
    demand(typeof value === 'string' && value.trim() !== '', "needs some text, as in @DisplayName('adds a line').");
    return { value };
  },
});

/** These have a meaning in a tag expression. */
export const NOT_IN_A_TAG = /[\s\p{Cc},()&|!]/u;

function readTag(name: unknown): string {
  const tag = typeof name === 'string' ? name.trim() : '';
  demand(tag !== '', "needs one or more names, as in @Tag('slow').");
  demand(
    !NOT_IN_A_TAG.test(tag),
    `cannot take ${JSON.stringify(tag)}, which no tag expression could select. Leave out spaces and , ( ) & | !`,
  );
  return tag;
}

/** Labels tests for `--tag` and `--exclude-tag`. A test has the tags of its class, its bases and enclosing classes. */
export const Tag: Factory<Labelled, { names: readonly string[] }, [...names: string[]]> = defineTestAnnotation('Tag', {
  targets: ['class', 'method'],
  inherited: true,
  repeatable: true,
  read: (...[name, ...more]: string[]) => ({ names: Object.freeze([name, ...more].map(readTag)) }),
});

/** Ties a test, or all tests of a class, to a requirement that `--use-cases` checks. */
export const UseCase: Factory<
  Labelled,
  { id: string | number; description: string },
  [id: string | number, description?: string]
> = defineTestAnnotation('UseCase', {
  targets: ['class', 'method'],
  inherited: true,
  repeatable: true,
  read(id: string | number, description: string = NO_DESCRIPTION) {
    const isId = Number.isFinite(id) || (typeof id === 'string' && id.trim() !== '');
    demand(isId && typeof description === 'string', "needs an id and optionally text, as in @UseCase(47, 'Log in').");
    return { id, description };
  },
});

export const NO_DESCRIPTION = 'no description';
