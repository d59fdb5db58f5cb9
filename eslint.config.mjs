import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import noImportCircles from './scripts/no-import-circles.mjs';
import noDirectWrites from './scripts/no-direct-writes.mjs';
import noStrayPatches from './scripts/no-stray-patches.mjs';

const authoring = ['api', 'annotations'];

/** The layers that each layer may import. docs/architecture.md gives the reasons. */
const mayImport = {
  'src/system': [],
  'src/annotations': [],
  'src/events': [],
  'src/loader': ['system', 'annotations'],
  'src/api': ['annotations'],
  'src/engine': ['system', ...authoring, 'events'],
  'src/mocks': authoring,
  'src/extensions': ['system', ...authoring],
  'src/nest': [...authoring, 'mocks', 'extensions'],
  'src/testdeck': [...authoring, 'dialects'],
  'src/dialects': ['system', ...authoring, 'events', 'loader', 'engine', 'snapshots'],
  'src/snapshots': ['system', 'events', 'loader'],
  'src/worker': ['system', ...authoring, 'events', 'loader', 'engine', 'extensions', 'snapshots', 'dialects'],
  'src/pool': ['system', 'events', 'worker'],
  'src/boot': ['system', 'pool', 'worker'],
  'src/coverage': ['system', 'loader', 'events'],
  reporters: ['system', 'events'],
};

const layers = [...Object.keys(mayImport).map((folder) => folder.replace('src/', '')), 'cli', 'entries'];

const importDirections = Object.entries(mayImport).map(([folder, allowed]) => {
  const others = layers.filter((layer) => !allowed.includes(layer) && !folder.endsWith(layer));
  const pattern = { regex: `^(\\.\\./)+(src/)?(${others.join('|')})/`, message: 'See docs/architecture.md.' };
  return { files: [`${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns: [pattern] }] } };
});

/** Beside the one way itself, these write only in `.annot-test`, in a scratch folder, or to a worker's channel. */
const mayWrite = [
  'src/system/{user-files,real-fs,state-folder}.ts',
  'src/system/node-internals/file-calls.ts',
  'src/boot/{code-cache,prune-bytecode}.ts',
  'src/cli/commands/typecheck.ts',
  'src/cli/files/missed-files.ts',
  'src/cli/init/verify/{mocha-reporter,observed-run,verify}.ts',
  'src/cli/report/earlier-reports.ts',
  'src/cli/select/last-results.ts',
  'src/coverage/{c8,v8/collector,v8/scripts}.ts',
  'src/extensions/temp-dir.ts',
  'src/loader/cache/cache-folder.ts',
  'src/pool/processes/launch.ts',
  'src/worker/{channel,sandbox}/**',
  'editors/vscode/src/cli/command.ts',
];

export default defineConfig(
  { ignores: ['dist', 'editors/*/dist', 'coverage', 'reports', '**/.annot-test'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      // Libraries are loaded with require() at the moment they are needed, to keep start-up short.
      '@typescript-eslint/no-require-imports': 'off',
      // Test classes are found by their annotations; nothing has to refer to them.
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', varsIgnorePattern: '^_|Test$' }],
    },
  },
  {
    files: ['src/**/*.ts', 'reporters/**/*.ts', 'editors/*/src/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: {
      own: {
        rules: {
          'no-import-circles': noImportCircles,
          'no-direct-writes': noDirectWrites,
          'no-stray-patches': noStrayPatches,
        },
      },
    },
    rules: {
      'own/no-import-circles': 'error',
      'own/no-direct-writes': 'error',
      'own/no-stray-patches': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      'no-duplicate-imports': ['error', { allowSeparateTypeImports: true }],
    },
  },
  importDirections,
  { files: mayWrite, rules: { 'own/no-direct-writes': 'off' } },
  // `link` has a Module class of its own, with the private members of Node's.
  { files: ['src/system/node-internals/**', 'src/loader/link/**'], rules: { 'own/no-stray-patches': 'off' } },
  {
    // An editor knows the runner only by what its command line prints.
    files: ['editors/*/src/**'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        { patterns: [{ regex: '/(src|reporters)/', allowTypeImports: true, message: 'See docs/events.md.' }] },
      ],
    },
  },
);
