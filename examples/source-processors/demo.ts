import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { dumpAnnotated } from './src/dump';
import { processFile } from './src/process-file';
import { parseFile } from './src/syntax';

const input = join(import.meta.dirname, 'input/multiplier.ts');
console.log(dumpAnnotated(parseFile(input)).join('\n'));

const folder = mkdtempSync(join(tmpdir(), 'source-processors-'));
try {
  for (const file of processFile(input, folder))
    console.log(`\n// ${basename(file)}\n${readFileSync(file, 'utf8').trimEnd()}`);
} finally {
  rmSync(folder, { recursive: true });
}
