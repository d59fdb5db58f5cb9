import assert from 'node:assert/strict';
import { cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { createProject, repository, start, tsconfig } from '../support/project.mjs';

// npm may need this to reach its registry.
const env = { NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS ?? '' };

async function succeed(cwd, command, ...args) {
  const run = await start(command, args, { cwd, env }).finished;
  assert.equal(run.exitCode, 0, `${command} ${args.join(' ')}\n${run.output}`);
  return run.stdout;
}

async function tarball() {
  const { root } = createProject({});
  await succeed(repository, 'npm', 'pack', '--pack-destination', root);
  return join(
    root,
    readdirSync(root).find((name) => name.endsWith('.tgz')),
  );
}

/** A repository of the working tree, so that what is not committed yet is tested too. */
async function gitUrl() {
  const { root } = createProject({});
  const files = (await succeed(repository, 'git', 'ls-files', '-zco', '--exclude-standard')).split('\0');
  for (const file of files)
    if (file && existsSync(join(repository, file))) cpSync(join(repository, file), join(root, file));
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '.'], [...identity, 'commit', '-m', 'snapshot']])
    await succeed(root, 'git', ...args);
  return `git+${pathToFileURL(root)}`;
}

const USES_EVERY_ENTRY = `import { expect, Mock, Test, when } from 'annot-test';
import { defineAnnotation, getAnnotation } from 'annot-test/annotations';
import { defineConfig } from 'annot-test/runner';
import { suite } from 'annot-test/testdeck';
import { Priced } from '../src/priced.js';

const Table = defineAnnotation('Table', { targets: ['class'], defaults: { value: '' } });
@Table('member') class Member {}

export class InstalledTest {
  @Mock prices!: { of(sku: string): number };
  @Test works(): void {
    when(this.prices.of('tea')).thenReturn(4);
    expect(new Priced(this.prices.of('tea')).cents).toBe(4);
    expect(getAnnotation(Table, Member)?.value.toUpperCase()).toBe('MEMBER');
    expect([defineConfig({ retry: 1 }), typeof suite]).toEqual([{ retry: 1 }, 'function']);
  }
}
// @ts-expect-error The types must be real ones, not any.
export const wrong = () => defineConfig({ retry: 'often' });`;

const NATIVE_USE = {
  module: "import { run } from 'annot-test/runner'; import { defineAnnotation } from 'annot-test/annotations';",
  commonjs: "const { run } = require('annot-test/runner'), { defineAnnotation } = require('annot-test/annotations');",
};

describe('installed in another project', () => {
  for (const [way, locate] of Object.entries({ tarball, gitUrl })) {
    test(`from a ${way}, it does the main job and its types resolve, in ESM and in CommonJS`, async () => {
      const project = createProject({
        'tsconfig.json': tsconfig({ strict: true, target: 'es2022', module: 'nodenext', types: [] }),
      });
      await succeed(
        project.root,
        'npm',
        'install',
        '--save-dev',
        '--prefer-offline',
        '--no-audit',
        '--no-fund',
        await locate(),
      );
      await succeed(project.root, 'npx', 'annot-test', 'init');
      project.write({
        'test/installed.test.ts': USES_EVERY_ENTRY,
        'src/priced.ts': 'export class Priced { readonly currency = "EUR"; constructor(readonly cents: number) {} }',
      });

      for (const type of ['module', 'commonjs']) {
        project.write({
          'package.json': JSON.stringify({ ...JSON.parse(project.read('package.json')), type }),
          'native.js': `${NATIVE_USE[type]} run({ files: 'test/first.test.ts' }).then((r) => console.log(r.exitCode, typeof defineAnnotation));`,
        });
        const output = await succeed(
          project.root,
          'npm',
          'test',
          '--',
          '--typecheck',
          '--coverage',
          '--junit',
          `${type}.xml`,
        );
        assert.match(output, /priced\.ts +\| +100 [^]*\n4 passed, 0 failed, 0 skipped\n$/);
        assert.match(project.read(`${type}.xml`), /tests="4"/);
        assert.match(await succeed(project.root, process.execPath, 'native.js'), /\n0 function\n$/);
      }
    });
  }
});
