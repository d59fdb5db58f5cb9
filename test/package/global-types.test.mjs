import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { createProject, repository, start, tsconfig } from '../support/project.mjs';

const SOURCE = `
  import { expect as ours, ParameterizedTest, ValueSource } from 'annot-test';
  import 'annot-test/annotations';
  import 'annot-test/runner';
  import 'annot-test/testdeck';
  import * as imported from '@jest/globals';
  declare module 'annot-test' { interface Matchers<R> { toBeEven(): R } }
  declare global { namespace jest { interface Matchers<R> { toBeOdd(): R } } }

  export class Numbers {
    @ParameterizedTest @ValueSource(2) async even(n: number) {
      ours(n).toBeEven();
      ours(n).not.toBeOdd();
      await ours(Promise.resolve({ n })).resolves.toMatchSnapshot({ n: ours.any(Number) }, 'hint');
      // @ts-expect-error
      ours(n).toBeWrong();
    }
  }

  declare const clock: jest.Mocked<{ now(): number }>;
  describe.each([[1, 'a']])('%s', (count, word) => {
    const load: jest.Mock = jest.fn().mockResolvedValue(word.repeat(count));
    const random: jest.SpyInstance = jest.spyOn(Math, 'random').mockReturnValue(1);
    beforeEach(() => void jest.useFakeTimers());
    imported.it('loads', (done) => {
      expect([load, random]).toBeOdd();
      // @ts-expect-error
      clock.now.mockReturnValue('late');
      // @ts-expect-error
      jest.nothing();
      // @ts-expect-error
      expect(1).nothing();
      done();
    });
  });`;

/** A copy, since through a link the compiler would see all of this repository's packages. */
async function complaintsOf(compiler, types) {
  const options = {
    strict: true,
    noEmit: true,
    target: 'es2022',
    lib: ['es2022'],
    module: 'node16',
    skipDefaultLibCheck: true,
    types,
  };
  const packages = [
    'expect',
    'jest-mock',
    'pretty-format',
    '@types/node',
    ...(types.includes('jest') ? ['@types/jest'] : []),
  ];
  const project = createProject({ 'a.ts': SOURCE, 'tsconfig.json': tsconfig(options) }, { packages });
  for (const part of ['package.json', 'globals.d.ts', 'dist/types'])
    cpSync(join(repository, part), project.path(`node_modules/annot-test/${part}`), { recursive: true });
  const tsc = join(repository, 'node_modules', compiler, 'lib/tsc.js');
  const { output, exitCode } = await start(process.execPath, [tsc], { cwd: project.root }).finished;
  return [output, exitCode];
}

test('the types hold under TypeScript 5.4, with the globals and custom matchers, and without @types/jest', async () => {
  assert.deepEqual(await complaintsOf('typescript-oldest', ['node', 'annot-test/globals']), ['', 0]);
});

test('the globals do not clash with those of @types/jest', async () => {
  assert.deepEqual(await complaintsOf('typescript', ['node', 'annot-test/globals', 'jest']), ['', 0]);
});
