import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** A suite for annot-test alone, of `fileCount` copies of one test file. `others` are named from its root. */
export function writtenSuite(root, { source, fileCount, testsPerFile, others }) {
  const testFiles = Array.from({ length: fileCount }, (_, index) => `annot/c${index}.test.ts`);
  const files = {
    'package.json': '{ "name": "suite", "private": true }',
    'tsconfig.json': JSON.stringify({ compilerOptions: { target: 'es2022', experimentalDecorators: true } }),
    ...others,
    ...Object.fromEntries(testFiles.map((file) => [file, source])),
  };
  rmSync(root, { recursive: true, force: true });
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), text);
  }
  return { root, testsPerFile, testFiles: () => testFiles };
}
