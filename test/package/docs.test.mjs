import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { createProject, repository, tsconfig } from '../support/project.mjs';
import { filesOf } from '../support/sources.mjs';

const pages = ['README.md', ...readdirSync(join(repository, 'docs')).map((name) => `docs/${name}`)].filter((page) =>
  page.endsWith('.md'),
);
const textOf = (page) => readFileSync(join(repository, page), 'utf8');

/** A block fenced `ts test` is a whole test file. One fenced `ts file=NAME` is a file beside it. */
const examples = Object.fromEntries(
  pages.flatMap((page) =>
    [...textOf(page).matchAll(/^```\w+ (?:test|file=(\S+))\n([^]*?)^```$/gm)].map(([, name, code], index) => [
      `${page.slice(0, -3)}/${name ?? `example-${index}.test.ts`}`,
      code,
    ]),
  ),
);

for (const experimentalDecorators of [false, true]) {
  test(`the examples in the docs compile and pass, with experimentalDecorators ${experimentalDecorators}`, async () => {
    const options = {
      strict: true,
      target: 'es2022',
      module: 'preserve',
      types: ['node'],
      skipLibCheck: true,
      experimentalDecorators,
    };
    const project = createProject(
      { ...examples, 'tsconfig.json': tsconfig(options) },
      { packages: ['annot-test', '@types/node'] },
    );
    const run = await project.run(['--typecheck']);
    assert.equal(run.exitCode, 0, run.output);
    assert.deepEqual(
      filesOf(run),
      Object.keys(examples)
        .filter((file) => file.endsWith('.test.ts'))
        .sort(),
    );
    assert.ok(filesOf(run).some((file) => file.startsWith('README/')));
  });
}

test('every link between the pages leads to a file and a heading', () => {
  const anchorsOf = (page) =>
    [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    [
      ...textOf(page)
        .replace(/^```[^]*?^```$|`[^`\n]*`/gm, '')
        .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g),
    ].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(join(repository, target)) && (!anchor || anchorsOf(target).includes(anchor))
        ? []
        : `${page} ${link}`;
    }),
  );
  assert.deepEqual(broken, []);
});
