import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';
import { createProject, repository } from '../support/project.mjs';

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
function complaintsOf(compiler, types) {
  const options = {
    strict: true,
    noEmit: true,
    target: 'es2022',
    lib: ['es2022'],
    module: 'node16',
    types,
  };
  const packages = [
    'expect',
    'jest-mock',
    'pretty-format',
    '@types/node',
    ...(types.includes('jest') ? ['@types/jest'] : []),
  ];
  const project = createProject({ 'a.ts': SOURCE }, { packages });
  for (const part of ['package.json', 'globals.d.ts', 'dist/types'])
    cpSync(join(repository, part), project.path(`node_modules/annot-test/${part}`), { recursive: true });
  const ts = createRequire(import.meta.url)(compiler);
  const config = ts.parseJsonConfigFileContent(
    { compilerOptions: options, files: ['a.ts'] },
    ts.sys,
    project.root,
    {},
    project.path('tsconfig.json'),
  );
  const program = ts.createProgram(config.fileNames, config.options);
  // To check Node's and the language's own declarations too would take most of the time.
  const files = program.getSourceFiles().filter(({ fileName }) => /project-|@types\/jest\//.test(fileName));
  assert.ok(files.some(({ fileName }) => fileName.endsWith('annot-test/globals.d.ts')));
  const faults = files.flatMap((file) => [
    ...program.getSyntacticDiagnostics(file),
    ...program.getSemanticDiagnostics(file),
  ]);
  return [...program.getOptionsDiagnostics(), ...faults].map(
    ({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
  );
}

test('the types hold under TypeScript 5.4, with the globals and custom matchers, and without @types/jest', () => {
  assert.deepEqual(complaintsOf('typescript-oldest', ['node', 'annot-test/globals']), []);
});

test('the globals do not clash with those of @types/jest', () => {
  assert.deepEqual(complaintsOf('typescript', ['node', 'annot-test/globals', 'jest']), []);
});
