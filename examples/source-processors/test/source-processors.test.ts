import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CsvSource, expect, ParameterizedTest, TempDir, Test } from 'annot-test';
import { getAnnotations } from 'annot-test/annotations';
import { createLoader } from 'annot-test/runner';
import ts from 'typescript';
import { dumpAnnotated } from '../src/dump';
import { extractInterfaces } from '../src/extract-interface';
import { processFile } from '../src/process-file';
import { parseFile } from '../src/syntax';

const example = join(import.meta.dirname, '..');
const input = join(example, 'input/multiplier.ts');

function typeErrorsIn(files: string[]): string[] {
  const program = ts.createProgram(files, {
    strict: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Preserve,
    lib: ['lib.es2022.d.ts'],
    types: [],
    skipLibCheck: true,
    // The output lies outside the project, where the package cannot be found by its name.
    paths: { 'annot-test/annotations': [installedTypes()] },
  });
  return ts.getPreEmitDiagnostics(program).map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
}

function installedTypes(): string {
  const options = { module: ts.ModuleKind.Preserve };
  return ts.resolveModuleName('annot-test/annotations', input, options, ts.sys).resolvedModule!.resolvedFileName;
}

class SourceProcessorsTest {
  @TempDir folder!: string;

  write(name: string, text: string): string {
    writeFileSync(join(this.folder, name), text);
    return join(this.folder, name);
  }

  /** Lays the output out as the input is, so that its import of the annotations holds. */
  processInput(): string[] {
    for (const name of ['src', 'output']) mkdirSync(join(this.folder, name));
    copyFileSync(join(example, 'src/annotations.ts'), join(this.folder, 'src/annotations.ts'));
    return processFile(input, join(this.folder, 'output'));
  }

  @Test
  extractsThePublicMethods() {
    expect(extractInterfaces(parseFile(input))?.split('\n')).toEqual([
      "import type { Rounding } from './multiplier';",
      '',
      'export interface Multiplying {',
      '  multiply(value: number, rounding?: Rounding): number;',
      '  multiplyAll(...values: number[]): number[];',
      '}',
      '',
    ]);
  }

  @Test
  keepsImportsGenericsAndOverloads() {
    const file = this.write(
      'box.ts',
      `import { type Item, unused } from './item';
       @ExtractInterface('Holder') class Box<T> {
         put(item: Item): T;
         put(item: string): T;
         put(item: unknown): T {}
         #check(): void {}
         static make(): void {}
       }`,
    );
    expect(extractInterfaces(parseFile(file))).toBe(
      "import type { Item } from './item';\n\nexport interface Holder<T> {\n  put(item: Item): T;\n  put(item: string): T;\n}\n",
    );
  }

  @Test
  async generatesToString() {
    const [file] = this.processInput();
    const { Multiplier } = await createLoader().load<typeof import('../input/multiplier')>(file!);
    expect(String(new Multiplier(3))).toBe('Multiplier(label=times, factor=3)');
    expect(getAnnotations(Multiplier)).toEqual([]);
  }

  @Test
  writesCodeThatCompiles() {
    const usage = `import { Multiplier } from './output/multiplier';
      import type { Multiplying } from './output/multiplier.interface';
      export const multiplying: Multiplying = new Multiplier(2);`;
    expect(typeErrorsIn([...this.processInput(), this.write('usage.ts', usage)])).toEqual([]);
  }

  @Test
  listsAnnotatedElements() {
    expect(dumpAnnotated(parseFile(input))).toEqual([
      'line 7: class Multiplier @ExtractInterface @ToString',
      'line 10: field calls @Hidden',
    ]);
  }

  @Test
  neverLoadsTheFile() {
    const file = this.write('loud.ts', "throw new Error('loaded');\nclass Loud { @Timed shout(@Text word) {} }");
    expect(dumpAnnotated(parseFile(file))).toEqual(['line 2: method shout @Timed', 'line 2: parameter word @Text']);
  }

  @ParameterizedTest
  @CsvSource(
    '@ExtractInterface(name) class A {}, needs its name written out',
    '@ExtractInterface("B") class A { run() {} }, needs the type of run',
    '@ToString class A { toString() {} }, would replace this toString()',
  )
  refuses(source: string, message: string) {
    expect(() => processFile(this.write('bad.ts', source), this.folder)).toThrow(message);
  }
}
