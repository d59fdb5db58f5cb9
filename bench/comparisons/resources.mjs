import { writtenSuite } from '../written-suite.mjs';

const FILES = 40;
const TESTS = 25;
const START_MS = 2000;

const RESOURCE = `import { defineResource } from 'annot-test';
export const db = defineResource(async () => {
  await new Promise((done) => setTimeout(done, ${START_MS}));
  return { url: 'db://shared' };
});`;

const sourceWith = (imports, field) => `import assert from 'node:assert/strict';
import { Shared, Test } from 'annot-test';
${imports}
class OrdersTest {
  ${field}
${Array.from({ length: TESTS }, (_, index) => `  @Test case${index}() { assert.match(OrdersTest.db.url, /^db:/); }`).join('\n')}
}`;

export default ({ folder, contender }) => {
  const measured = (name, label, source) => {
    const shape = { source, fileCount: FILES, testsPerFile: TESTS, others: { 'db.ts': RESOURCE } };
    return contender('annot', writtenSuite(folder(name), shape), { label });
  };
  const shared = measured(
    'resource',
    'with the resource, less its start',
    sourceWith("import { db } from '../db';", '@Shared(db) static db: { url: string };'),
  );
  const measure = async (samplesMemory) => {
    const result = await shared.measure(samplesMemory);
    return { ...result, ms: result.ms - START_MS };
  };
  const plain = measured('no-resource', 'without it', sourceWith('', "static db = { url: 'db://own' };"));
  return {
    title: '40 files that need a resource with a start of two seconds',
    contenders: { shared: { ...shared, measure }, plain },
    ratios: [['shared', 'plain', 1.5]],
  };
};
