// The other runners. They are installed in a scratch folder, and are no dependencies of ours.
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

export const repository = resolve(import.meta.dirname, '..');

const MANIFEST = {
  private: true,
  dependencies: {
    '@nestjs/common': '11',
    '@nestjs/core': '11',
    '@nestjs/testing': '11',
    '@swc/core': '1',
    '@swc/jest': '0.2',
    '@testdeck/mocha': '0.3',
    ajv: '8',
    axios: '1',
    bun: '1',
    'class-validator': '0.14',
    'date-fns': '4',
    esbuild: '0.28',
    'esbuild-register': '3',
    express: '5',
    jest: '30',
    lodash: '4',
    mocha: '11',
    mongoose: '8',
    'reflect-metadata': '0.2',
    rxjs: '7',
    tsx: '4',
    typeorm: '0.3',
    vitest: '4',
    zod: '4',
  },
  allowScripts: { bun: true },
};

/** Installs them unless they are there, and gives their versions. */
export function installPeers(scratch) {
  const [manifest, stamp] = [JSON.stringify(MANIFEST), join(scratch, 'installed.json')];
  if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== manifest) {
    mkdirSync(scratch, { recursive: true });
    writeFileSync(join(scratch, 'package.json'), manifest);
    execSync('npm install --no-audit --no-fund --loglevel error', { cwd: scratch, stdio: ['ignore', 2, 2] });
    writeFileSync(stamp, manifest);
  }
  rmSync(join(scratch, 'node_modules/annot-test'), { force: true });
  symlinkSync(repository, join(scratch, 'node_modules/annot-test'), 'junction');
  const versionOf = (name) =>
    JSON.parse(readFileSync(join(scratch, 'node_modules', name, 'package.json'), 'utf8')).version;
  return ['bun', 'mocha', 'jest', 'vitest', 'tsx', '@nestjs/core'].map((name) => `${name} ${versionOf(name)}`);
}

/**
 * How each runner is started, with its default options, on the files of its own spelling. `passed` finds the number of
 * passed tests in its output. A `slow` one gets fewer runs.
 */
export function runnersIn(scratch) {
  const installed = (path) => join(scratch, 'node_modules', path);
  const node = (...args) => [process.execPath, ...args];
  return {
    annot: {
      name: 'annot-test',
      command: (files) => node(join(repository, 'bin/annot-test.js'), files.length === 1 ? files[0] : 'annot'),
      passed: /^(\d+) passed, 0 failed/m,
    },
    bun: {
      name: 'bun test --isolate',
      command: (files) => [
        installed('bun/bin/bun.exe'),
        'test',
        '--isolate',
        files.length === 1 ? `./${files[0]}` : './bun',
      ],
      passed: /(\d+) pass\n\s*0 fail/,
    },
    testdeck: {
      name: 'Mocha, testdeck, esbuild-register',
      command: (files) => node(installed('mocha/bin/mocha.js'), '-r', 'esbuild-register', '-R', 'dot', ...files),
      passed: /(\d+) passing/,
    },
    jest: {
      name: 'Jest, swc',
      command: () => node(installed('jest/bin/jest.js')),
      passed: /Tests: +(\d+) passed/,
      slow: true,
    },
    vitest: {
      name: 'Vitest',
      command: () => node(installed('vitest/vitest.mjs'), 'run', '--dir', 'vitest'),
      passed: /Tests +(\d+) passed/,
      slow: true,
    },
    nodetest: {
      name: 'node:test, tsx',
      command: (files) => node('--import', 'tsx', '--test', ...files),
      passed: /pass (\d+)\n/,
      slow: true,
    },
  };
}
