import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** A suite for annot-test alone, of `fileCount` copies of one test file. `others` lie in its root. */
export function writtenSuite(root, { source, fileCount, testsPerFile, others }) {
  const testFiles = Array.from({ length: fileCount }, (_, index) => `annot/c${index}.test.ts`);
  const files = {
    'package.json': '{ "name": "suite", "private": true }',
    'tsconfig.json': JSON.stringify({ compilerOptions: { target: 'es2022', experimentalDecorators: true } }),
    ...others,
    ...Object.fromEntries(testFiles.map((file) => [file, source])),
  };
  rmSync(root, { recursive: true, force: true });
  mkdirSync(join(root, 'annot'), { recursive: true });
  for (const [file, text] of Object.entries(files)) writeFileSync(join(root, file), text);
  return { root, testsPerFile, testFiles: () => testFiles };
}
