import assert from 'node:assert/strict';
import { basename } from 'node:path';
import { test } from 'node:test';
import { transformSync } from 'esbuild';
import { createProject } from '../support/project.mjs';
import { testClass } from '../support/sources.mjs';

const IDLE = 'export function idle(a) {\n  return a ? 1 : 2;\n}\n';
const CHOICE = (comment) =>
  `export function pick(a) {\n  ${comment}\n  if (a) {\n    return 1;\n  } else {\n    return 2;\n  }\n}\n`;
const IGNORED = {
  'istanbul-next.ts': `/* istanbul ignore next */\n${IDLE}`,
  'istanbul-reason.ts': `// istanbul ignore next: never on Linux\n${IDLE}`,
  'istanbul-if.ts': `${CHOICE('/* istanbul ignore if */')}pick(false);`,
  'istanbul-else.ts': `${CHOICE('/* istanbul ignore else */')}pick(true);`,
  'istanbul-operand.ts': 'export const a = Date.now() || /* istanbul ignore next */ 1;',
  'istanbul-method.ts': 'export class A {\n  /* istanbul ignore next */\n  idle() {\n    return 1;\n  }\n}\nnew A();',
  'v8-range.ts': `/* v8 ignore start */\n${IDLE}/* v8 ignore stop */\n`,
  'v8-lines.ts': `/* v8 ignore next 3 */\n${IDLE}`,
  'v8-preserve.ts': `/* v8 ignore start -- @preserve */\n${IDLE}/* v8 ignore stop -- @preserve */\n`,
  'c8-body.ts': CHOICE('').replace('    return 2;', '    /* c8 ignore next 2 */\n    return 2;') + 'pick(true);',
  'c8-same-line.ts': 'export const a = Date.now() ? 1 : 2; /* c8 ignore next */',
  'node-range.ts': `/* node:coverage disable */\n${IDLE}/* node:coverage enable */\n`,
  'node-lines.ts': `/* node:coverage ignore next 3 */\n${IDLE}`,
};
const LOADED = {
  ...IGNORED,
  'only-next.ts': `/* istanbul ignore next */\n${IDLE}${IDLE.replace('idle', 'other')}`,
  'in-a-string.ts': `export const text = '/* istanbul ignore next */';\n${IDLE}`,
  'wrong-side.ts': `${CHOICE('/* istanbul ignore if */')}pick(true);`,
  'loaded-gone.js': 'exports.f = () => 1;\n//# sourceMappingURL=gone.js.map\n',
};
const mapOf = (source) => JSON.stringify({ version: 3, sources: [source], names: [], mappings: 'AAAA' });

const measuring = {};
async function measure(provider) {
  const imports = Object.keys(LOADED)
    .map((name) => `import './${name}';`)
    .join(' ');
  const project = createProject({
    ...LOADED,
    'a.test.ts': testClass('A', '@Test a() {}', { imports }),
    'unloaded.ts': `${IDLE}export class A { a() {} get b() { return () => this.c ?? 1; } }`,
    'ignored-file.ts': `/* istanbul ignore file */\n${IDLE}`,
    'map-gone.js': 'exports.f = () => 1;\n//# sourceMappingURL=gone.js.map\n',
    'map-broken.js': 'exports.f = () => 1;\n//# sourceMappingURL=broken.map\n',
    'broken.map': '{',
    'source-gone.js': 'exports.f = () => 1;\n//# sourceMappingURL=sourceless.map\n',
    'sourceless.map': mapOf('gone.ts'),
    'compiled.js': transformSync(IDLE, { sourcemap: 'inline', sourcefile: 'test/original.ts', format: 'cjs' }).code,
    'test/original.ts': IDLE,
    'broken.ts': 'export const = ;',
  });
  const run = await project.cli([
    '--coverage-provider',
    provider,
    '--coverage-reporter',
    'json-summary',
    '--coverage-reporter',
    'html',
  ]);
  assert.equal(run.exitCode, 0, run.output);
  if (provider === 'istanbul') assert.match(run.output, /Coverage leaves out broken\.ts: it has a syntax error/);
  const files = Object.entries(JSON.parse(project.read('coverage/coverage-summary.json')));
  const missedIn = ({ lines, functions, branches }) =>
    [lines, functions, branches].map(({ total, covered }) => total - covered);
  return Object.fromEntries(files.map(([path, summary]) => [basename(path), missedIn(summary)]));
}

const EXPECTED = {
  istanbul: { unloaded: [2, 4, 4], idle: [1, 1, 2] },
  // As for a loaded file, V8's branches include the file itself and each function.
  v8: { unloaded: [4, 4, 1 + 4 + 3], idle: [3, 1, 0] },
};

for (const [provider, expected] of Object.entries(EXPECTED)) {
  /** The numbers of lines, functions and branches that are not covered. */
  const missed = async (file) => (await (measuring[provider] ??= measure(provider)))[file];

  test(`${provider}: a file that no test loads counts with all its functions and branches`, async () => {
    assert.deepEqual(await missed('unloaded.ts'), expected.unloaded);
  });

  test(`${provider}: compiled code is reported as its source, or as itself if its map is gone or broken`, async () => {
    assert.deepEqual([await missed('compiled.js'), (await missed('original.ts'))[0] > 0], [undefined, true]);
    for (const file of ['map-gone.js', 'map-broken.js', 'source-gone.js', 'loaded-gone.js'])
      assert.equal((await missed(file))?.[1], 1, file);
  });

  for (const file of Object.keys(IGNORED)) {
    test(`${provider}: the comment in ${file} is honoured`, async () =>
      assert.deepEqual(await missed(file), [0, 0, 0]));
  }

  test(`${provider}: a comment ignores no more than it names`, async () => {
    assert.equal(await missed('ignored-file.ts'), undefined);
    assert.deepEqual(await missed('only-next.ts'), expected.idle);
    assert.deepEqual(await missed('in-a-string.ts'), expected.idle);
    assert.equal((await missed('wrong-side.ts'))[2], 1);
  });
}
