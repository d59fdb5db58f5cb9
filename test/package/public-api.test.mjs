import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';
import { buildSync } from 'esbuild';
import ts from 'typescript';
import { createProject, repository } from '../support/project.mjs';

const require = createRequire(import.meta.url);
const manifest = require('annot-test/package.json');
const entries = Object.entries(manifest.exports).filter(([, target]) => target.types);
const program = ts.createProgram(
  entries.map(([, { types }]) => join(repository, types)),
  { strict: true, module: ts.ModuleKind.NodeNext },
);
const checker = program.getTypeChecker();

function exportsOf(types) {
  const module = checker.getSymbolAtLocation(program.getSourceFile(join(repository, types)));
  const described = checker.getExportsOfModule(module).map((exported) => {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    const members =
      symbol.flags & ts.SymbolFlags.Interface ? checker.getDeclaredTypeOfSymbol(symbol).getProperties() : [];
    return {
      name: exported.name,
      isValue:
        (symbol.flags & ts.SymbolFlags.Value) !== 0 && !exported.declarations.some(ts.isTypeOnlyExportDeclaration),
      members: members.map(({ name }) => name.replace(/@\d+$/, '')).sort(),
    };
  });
  return described.sort((left, right) => (left.name < right.name ? -1 : 1));
}

async function flags() {
  return [...new Set((await createProject({}).cli(['--help'])).stdout.match(/^ {2}(?:-\w, )?--[\w-]+/gm))].map((flag) =>
    flag.trim(),
  );
}

test('the public API is the one in the snapshot', async () => {
  const sections = entries.map(([subpath, { types }]) => {
    const lines = exportsOf(types).map(
      ({ name, isValue, members }) =>
        `${isValue ? '' : 'type '}${name}${members.length ? ` { ${members.join(', ')} }` : ''}`,
    );
    return [subpath.replace('.', 'annot-test'), lines];
  });
  const text = [...sections, ['flags', await flags()]]
    .map(([title, lines]) => `${[title, ...lines].join('\n  ')}\n`)
    .join('\n');
  const snapshot = join(repository, 'test/golden/public-api.txt');
  if (process.env.UPDATE_GOLDEN) writeFileSync(snapshot, text);
  assert.equal(
    text,
    readFileSync(snapshot, 'utf8'),
    'Nothing may leave the API. After adding to it, run with UPDATE_GOLDEN=1.',
  );
});

test('each entry point exports at run time what its types say, to require and to import', async () => {
  for (const [subpath, { types }] of entries) {
    const specifier = subpath.replace('.', 'annot-test');
    const declared = exportsOf(types).flatMap(({ name, isValue }) => (isValue ? name : []));
    assert.deepEqual(Object.keys(require(specifier)).sort(), declared);
    const imported = await import(specifier);
    assert.deepEqual(
      declared.filter((name) => imported[name] === undefined),
      [],
    );
  }
});

test('the reference has a row for each option, as the table of options declares it', () => {
  const bundled = buildSync({
    entryPoints: [join(repository, 'src/cli/options/table.ts')],
    bundle: true,
    write: false,
    platform: 'node',
    packages: 'external',
  });
  const table = { exports: {} };
  new Function('module', 'require', bundled.outputFiles[0].text)(table, require);
  const reference = readFileSync(join(repository, 'docs/reference.md'), 'utf8');
  const rows = /^\| Flag .*\n.*\n((?:\|.*\n)+)/m.exec(reference)[1].trimEnd().split('\n');
  const documented = rows.map((row) =>
    row
      .split('|')
      .slice(1, 5)
      .map((cell) => cell.replace(/[`']|\[=PORT]/g, '').trim()),
  );
  const declared = Object.entries(table.exports.OPTIONS).map(
    ([key, { flag = '', rule, scope, isOnlyTyped, default: usual }], index) => {
      const more = rule.form === 'list' ? ' +' : '';
      // A default that is computed is told in words.
      const shown = usual === undefined ? documented[index]?.[3] : usual === false ? '' : [usual].flat().join(', ');
      return [flag && flag + more, isOnlyTyped ? '' : key + (flag ? '' : more), scope, shown];
    },
  );
  assert.deepEqual(documented, declared);
});

test('the reference names every flag, option, annotation and function', async () => {
  const reference = readFileSync(join(repository, 'docs/reference.md'), 'utf8');
  const exported = entries.filter(([subpath]) => subpath !== './testdeck').flatMap(([, { types }]) => exportsOf(types));
  const names = [
    ...(await flags()),
    ...exported.flatMap(({ name, isValue }) => (isValue ? name : [])),
    ...exported.find(({ name }) => name === 'RunOptions').members,
  ];
  assert.deepEqual(
    names.filter((name) => !new RegExp(`\`@?${name}\\b`).test(reference)),
    [],
  );
});

test('every runtime dependency is used, and the lockfile names no registry', () => {
  const code = readdirSync(join(repository, 'dist'))
    .filter((name) => name.endsWith('.js'))
    .map((name) => readFileSync(join(repository, 'dist', name), 'utf8'))
    .join('');
  assert.deepEqual(
    Object.keys(manifest.dependencies).filter(
      (name) => !new RegExp(`(?:require|loadJestLibrary|libraries\\.load)\\("${name}`).test(code),
    ),
    [],
  );
  assert.doesNotMatch(readFileSync(join(repository, 'package-lock.json'), 'utf8'), /"resolved"/);
});
