/** A test file with one class. Its members start on line 2. */
export function testClass(name, members, { names = 'Test', imports = '', annotations = '' } = {}) {
  const head = `import assert from 'node:assert/strict'; import { ${names} } from 'annot-test'; ${imports}`;
  return `${head} ${annotations} export class ${name} {\n${members}\n}\n`;
}

export const passing = (name = 'PassingTest') => testClass(name, '@Test passes() { assert.ok(true); }');
export const failing = (name = 'FailingTest') => testClass(name, '@Test fails() { assert.equal(1, 2); }');

export const filesOf = (run) => [...new Set(run.results.map(({ test }) => test.file))].sort();
export const idsOf = (run) => run.results.map(({ test }) => test.id).sort();
