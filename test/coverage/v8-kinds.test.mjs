import assert from 'node:assert/strict';
import { basename } from 'node:path';
import { test } from 'node:test';
import { createProject } from '../support/project.mjs';
import { testClass } from '../support/sources.mjs';

/** The lines that end in `// no` must be the ones that are not covered. */
const BODY = `function sign(n) {
  if (n < 0) {
    return 'negative'; // no
  } // no
  n =
    n ||
    (n + 1); // no
  return n > 0
    ? 'positive'
    : 'zero'; // no
}
function never() { // no
  return [1].map((n) => n); // no
} // no
class Box {
  size = 0;
  grow() { return ++this.size; }
  shrink() { // no
    return --this.size; // no
  } // no
}
sign(new Box().grow());
`;
const COMMONJS = `${BODY}module.exports = { sign, never };\n`;
const MODULE = `import { join } from 'node:path';\n${BODY.replaceAll(/^(?=function|class)/gm, 'export ')}join('a');\n`;
const FOREIGN_DECORATORS = `function logged(method: any, _context: ClassMethodDecoratorContext) {
  return function (this: unknown) {
    return method.call(this);
  };
}
const kept = (..._: unknown[]): void => {};
@kept
export class Decorated {
  @kept accessor size = 1;
  @logged
  used(): number {
    return this.size;
  }
  @kept
  unused(): number { // no
    return 2; // no
  } // no
}
new Decorated().used();
`;
const SOURCES = {
  'required.cjs': COMMONJS,
  'imported.mjs': MODULE,
  'with-imports.js': MODULE,
  'shebang.cjs': `#!/usr/bin/env node\n'use strict';\n${COMMONJS}`,
  'windows.mjs': `\ufeff${MODULE.replaceAll('\n', '\r\n')}`,
  'first-line.cjs': `${BODY}// The last line has no end.`,
  'waits.mjs': `await null;\n${MODULE}export default await import('node:os');`,
  'typed.cts': `${BODY}export = { sign, never };\n`,
  'typed.mts': MODULE,
  'namespace.ts': `export namespace Outer.Inner {\n${BODY.replaceAll(/^(?=function|class)/gm, 'export ')}}\n`,
  'computed-enum.ts': `export enum Size {\n  Small = 'ab'.length,\n  Large = Small * Math.max(1, 2),\n}\n${MODULE}`,
  'decorated.ts': FOREIGN_DECORATORS + MODULE,
};

const importing = (names) =>
  testClass('SomeTest', '@Test runs() {}', { imports: names.map((name) => `import './${name}';`).join(' ') });

async function measure(project, env) {
  const run = await project.run(['--coverage-provider', 'v8', '--coverage-reporter', 'json'], { env });
  assert.equal(run.exitCode, 0, run.output);
  assert.doesNotMatch(run.output, /Warning/);
  const files = Object.values(JSON.parse(project.read('coverage/coverage-final.json')));
  return Object.fromEntries(files.map((file) => [basename(file.path), file]));
}

const missed = (counts) => Object.keys(counts).filter((key) => String(counts[key]) === '0');
const callsOf = ({ f, fnMap }) => Object.fromEntries(Object.keys(f).map((key) => [fnMap[key].name, f[key]]));

for (const type of ['commonjs', 'module']) {
  test(`each kind of source file has the same coverage in a project of type ${type}`, async () => {
    const sources = { ...SOURCES, 'plain.js': type === 'module' ? MODULE : COMMONJS };
    const project = createProject({
      ...sources,
      'package.json': JSON.stringify({ type }),
      'barrel.mjs': "import { sign } from './imported.mjs';\nexport { sign };\n",
      'a.test.ts': importing(Object.keys(sources)),
    });
    const coverage = await measure(project);
    assert.deepEqual(missed(coverage['barrel.mjs'].s), ['0', '1']);
    for (const [name, source] of Object.entries(sources)) {
      const { s, b } = coverage[name];
      const lines = source.split(/\r?\n/).flatMap((line, index) => (line.endsWith('// no') ? String(index) : []));
      const more = name === 'decorated.ts' ? { logged: 1, kept: 3, used: 1, unused: 0 } : {};
      assert.deepEqual(
        { name, lines: missed(s), calls: callsOf(coverage[name]), branches: missed(b).length },
        { name, lines, calls: { sign: 1, never: 0, grow: 1, shrink: 0, ...more }, branches: 3 },
      );
    }
  });
}

test('names that look like JSON are counted, also where Node warns of pending deprecations', async () => {
  const name = ']},{"scriptId":"1","url":"é","functions":';
  const project = createProject({
    'é ]}.cjs': `const odd = { '${name}'() {} };\nObject.values(odd)[0]();\n`,
    'a.test.ts': importing(['é ]}.cjs']),
  });
  for (const env of [{}, { NODE_PENDING_DEPRECATION: '1' }])
    assert.deepEqual(callsOf((await measure(project, env))['é ]}.cjs']), { [name]: 1 });
});

test('a later run reports its own counts, branches and text', async () => {
  const source = 'export function pick(a) {\n  if (a) {\n    return 1;\n  }\n  return 2;\n}\n';
  const project = createProject({ 'pick.ts': source });
  const linesAfter = async (body, files) => {
    const imports = "import { pick } from './pick';";
    project.write({ 'a.test.ts': testClass('SomeTest', `@Test runs() { ${body} }`, { imports }), ...files });
    return Object.values((await measure(project))['pick.ts'].s);
  };
  assert.deepEqual(await linesAfter('pick(1);'), [1, 1, 1, 1, 0, 1]);
  assert.deepEqual(await linesAfter('pick(1); pick(1);'), [2, 2, 2, 2, 0, 2]);
  // The compiled code, and so V8's ranges, stay the same.
  assert.deepEqual(await linesAfter('pick(1);', { 'pick.ts': `type A = 1;\n${source}` }), [1, 1, 1, 1, 1, 0, 1]);
  assert.deepEqual(await linesAfter('pick(0);'), [1, 1, 1, 0, 0, 1, 1]);
});
