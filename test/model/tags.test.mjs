import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { createProject } from '../support/project.mjs';

const SUBSETS = ['-', 'a', 'b', 'c', 'ab', 'ac', 'bc', 'abc'];
const tagsOf = (subset) => (subset === '-' ? '' : `@Tag(...'${subset}')`);
const project = createProject({
  'a.test.ts': `import { Tag, Test } from 'annot-test';
    class TagTest { ${SUBSETS.map((subset) => `@Test ${tagsOf(subset)} '${subset}'() {}`).join('\n')} }`,
});

describe('tags on the command line', { concurrency: 2 }, () => {
  test('several --tag flags are joined by "or", and one --exclude-tag removes a test', async () => {
    const run = await project.run(['-t', 'a & !b', '-t', 'b', '--exclude-tag', 'b & c', '--exclude-tag', 'a & c']);
    assert.deepEqual(run.names, ['a', 'b', 'ab']);
    assert.equal(run.summary, '3 passed, 0 failed, 0 skipped');
  });

  test('unlike in JUnit, an unknown tag gives a warning with the nearest, and no test selected exits 2', async () => {
    const run = await project.run(['--tag', 'A']);
    assert.equal(run.exitCode, 2);
    assert.match(run.output, /'A'.*'a'/);
  });

  test('a malformed expression exits 2 and gives the position', async () => {
    const run = await project.cli(['--tag', 'a b']);
    assert.equal(run.exitCode, 2);
    assert.match(run.stderr, /position 3/);
  });
});
