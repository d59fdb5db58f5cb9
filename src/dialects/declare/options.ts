import { inspect } from 'node:util';
import { NOT_IN_A_TAG } from '../../api/marks/labels';
import type { Marks } from './declarations';

export function isOptions(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null;
}

export function readTags(word: string, given: unknown): string[] {
  return [given ?? []].flat().map((tag: unknown) => {
    if (typeof tag === 'string' && tag !== '' && !NOT_IN_A_TAG.test(tag)) return tag;
    throw new TypeError(
      `${word}() cannot take the tag ${inspect(tag)}, which no tag expression could select. Give text without spaces and , ( ) & | !`,
    );
  });
}

/** Takes the options out of what follows a title. Jest and Mocha have none, so tags are all that there is to say. */
export function takeOptions(word: string, args: readonly unknown[]): [marks: Marks, ...rest: unknown[]] {
  const [options, ...rest] = args;
  if (!isOptions(options)) return [{}, ...args];
  const other = Object.keys(options).find((key) => key !== 'tags');
  if (other === undefined) return [{ tags: readTags(word, options.tags) }, ...rest];
  throw new TypeError(
    `${word}() has the option '${other}', but under Jest's and Mocha's rules it takes only 'tags'. For Vitest's, import it from 'vitest'.`,
  );
}
