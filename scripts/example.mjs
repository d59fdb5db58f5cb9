// Prints the demonstration of one example: `npm run example NAME`.
import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createLoader } from 'annot-test/runner';

const examples = resolve(import.meta.dirname, '../examples');
const names = readdirSync(examples)
  .filter((folder) => existsSync(join(examples, folder, 'demo.ts')))
  .sort();
const wanted = process.argv.slice(2).join(' ');

if (names.includes(wanted)) {
  await createLoader({ root: join(examples, wanted) }).load('./demo.ts');
} else {
  if (wanted) console.error(`There is no example '${wanted}'.`);
  console.error(['Run `npm run example NAME`, where NAME is one of:', ...names].join('\n  '));
  process.exitCode = 2;
}
