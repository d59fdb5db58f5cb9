// Synthetic projects, each with the same tests spelled for every runner, in a folder named after that runner.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

const CLASS_STYLES = {
  annot: {
    from: "import { BeforeEach, Mock, Test, when } from 'annot-test';",
    suite: '',
    before: '@BeforeEach ',
    test: '@Test',
  },
  testdeck: { from: "import { suite, test } from '@testdeck/mocha';", suite: '@suite ', before: '', test: '@test' },
};
const CLOSURE_STYLES = {
  bun: "import { beforeEach, describe, it, jest } from 'bun:test';",
  jest: '',
  nodetest: "import { beforeEach, describe, it } from 'node:test';",
  vitest: "import { beforeEach, describe, it, vi } from 'vitest';",
};

/** `subject` is made before each test. `fields` are further members of a class, or variables of a `describe`. */
function spell(runner, { name, imports, type, create, fields = '', checks, isAsync = false }) {
  const head = `import assert from 'node:assert/strict';\n${imports}\n`;
  const prefix = isAsync ? 'async ' : '';
  if (runner in CLOSURE_STYLES) {
    const cases = checks.map((check, index) => `  it('case${index}', () => { ${check} });\n`).join('');
    const before = `beforeEach(${prefix}() => { subject = ${create}; });`;
    return `${CLOSURE_STYLES[runner]}\n${head}describe('${name}', () => {\n  let subject: ${type}; ${fields}\n  ${before}\n${cases}});\n`;
  }
  const { from, suite, before, test } = CLASS_STYLES[runner];
  const methods = checks
    .map((check, index) => `  ${test} case${index}() { const { subject } = this; ${check} }\n`)
    .join('');
  const hook = `${before}${prefix}before() { this.subject = ${create}; }`;
  return `${from}\n${head}${suite}export class ${name}Test {\n  subject!: ${type}; ${fields}\n  ${hook}\n${methods}}\n`;
}

function writeSuite(root, { runners, fileCount, sources, describeFile, withMetadata = false, spellings = {} }) {
  const common = { target: 'es2022', module: 'preserve', strict: true, esModuleInterop: true };
  const swc = withMetadata
    ? [
        '@swc/jest',
        {
          jsc: {
            parser: { syntax: 'typescript', decorators: true },
            transform: { legacyDecorator: true, decoratorMetadata: true },
          },
        },
      ]
    : '@swc/jest';
  const files = {
    ...sources,
    'package.json': JSON.stringify({
      name: 'suite',
      private: true,
      jest: { roots: ['jest', 'src'], transform: { '\\.ts$': swc } },
    }),
    'tsconfig.json': JSON.stringify({
      compilerOptions: { ...common, experimentalDecorators: true, emitDecoratorMetadata: withMetadata },
    }),
    'tsconfig.standard.json': JSON.stringify({ compilerOptions: common }),
  };
  const testFiles = (runner) => times(fileCount, (index) => `${runner}/c${index}.test.ts`);
  for (const runner of runners) {
    testFiles(runner).forEach(
      (file, index) => (files[file] = spell(spellings[runner] ?? runner, describeFile(index, runner))),
    );
  }
  rmSync(root, { recursive: true, force: true });
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), text);
  }
  return { root, testFiles, testsPerFile: describeFile(0, runners[0]).checks.length };
}

function layer(depth) {
  const helpers = times(
    12,
    (n) =>
      `export function helper${n}(xs: readonly number[]): number {\n  return xs.reduce((sum, x) => sum + x * ${n}, 0);\n}\n`,
  );
  const below = depth === 0 ? '' : `import { step${depth - 1} } from './core${depth - 1}';\n`;
  const inner = depth === 0 ? 'n' : `step${depth - 1}(n)`;
  return `${below}${helpers.join('')}export function step${depth}(n: number): number {\n  return ${inner} + 1;\n}\n`;
}

const cart = (index) => `import { step9 } from './core9';
export interface Line { sku: string; cents: number }
export class Cart${index} {
  private readonly lines: Line[] = [];
  add(line: Line): void { this.lines.push(line); }
  skus(): string[] { return this.lines.map((line) => line.sku); }
  total(): number { return step9(this.lines.reduce((sum, line) => sum + line.cents, 0)); }
}
`;

/**
 * Each file has 25 tests, and loads a module of its own and a chain of ten that all files share. `spellings` can give
 * a runner the files of another.
 */
export function cartSuite(root, fileCount, runners, spellings) {
  const check = (n) =>
    `subject.add({ sku: 'a${n}', cents: ${n} }); assert.equal(subject.total(), ${n + 10}); assert.deepEqual(subject.skus(), ['a${n}']);`;
  return writeSuite(root, {
    runners,
    fileCount,
    spellings,
    sources: Object.fromEntries([
      ...times(10, (n) => [`src/core${n}.ts`, layer(n)]),
      ...times(fileCount, (n) => [`src/cart${n}.ts`, cart(n)]),
    ]),
    describeFile: (n) => ({
      name: `Cart${n}`,
      imports: `import { Cart${n} } from '../src/cart${n}';`,
      type: `Cart${n}`,
      create: `new Cart${n}()`,
      checks: times(25, check),
    }),
  });
}

/** 50 files of 10 tests, which each import one index file of 300 modules. */
export function indexSuite(root, runners) {
  const part = (n) => `export const RATE_${n} = ${n};
export function scale${n}(value: number): number { return value * RATE_${n}; }
export class Part${n} {
  private readonly sizes: number[] = [];
  add(size: number): this { this.sizes.push(scale${n}(size)); return this; }
  total(): number { return this.sizes.reduce((sum, size) => sum + size, 0); }
}
`;
  return writeSuite(root, {
    runners,
    fileCount: 50,
    sources: Object.fromEntries([
      ...times(300, (n) => [`src/part${n}.ts`, part(n)]),
      ['src/index.ts', times(300, (n) => `export * from './part${n}';\n`).join('')],
    ]),
    describeFile: (n) => ({
      name: `Part${n}`,
      imports: `import { Part${n} } from '../src';`,
      type: `Part${n}`,
      create: `new Part${n}()`,
      checks: times(10, (size) => `assert.equal(subject.add(${size}).total(), ${size * n});`),
    }),
  });
}

const COLLABORATORS = ['Prices', 'Taxes', 'Fees'];

function nestFile(n, runner) {
  const mockOf = (name) =>
    runner === 'annot'
      ? `stub(this.${name.toLowerCase()})`
      : `{ of: ${runner === 'vitest' ? 'vi' : 'jest'}.fn().mockReturnValue(2) }`;
  const providers = COLLABORATORS.map((name) => `{ provide: ${name}, useValue: ${mockOf(name)} }`).join(', ');
  const stub = "const stub = (mock: Prices) => { when(mock.of('tea')).thenReturn(2); return mock; };";
  return {
    name: `Orders${n}`,
    imports: `import { Test as Nest } from '@nestjs/testing';
import { ${COLLABORATORS} } from '../src/collaborators';
import { Orders${n} } from '../src/orders${n}';
${runner === 'annot' ? stub : ''}`,
    type: `Orders${n}`,
    fields: runner === 'annot' ? COLLABORATORS.map((name) => `@Mock ${name.toLowerCase()}!: ${name};`).join(' ') : '',
    create: `(await Nest.createTestingModule({ providers: [Orders${n}, ${providers}] }).compile()).get(Orders${n})`,
    isAsync: true,
    checks: times(5, (count) => `assert.equal(subject.total('tea', ${count}), ${2 * count + 4});`),
  };
}

/** Files of 5 tests, which each build a NestJS testing module around a service with three mocked collaborators. */
export function nestSuite(root, runners, fileCount = 100) {
  const head = "import { Injectable } from '@nestjs/common';\n";
  const service = (n) => `${head}import { ${COLLABORATORS} } from './collaborators';
@Injectable()
export class Orders${n} {
  constructor(private readonly prices: Prices, private readonly taxes: Taxes, private readonly fees: Fees) {}
  total(sku: string, count: number): number { return this.prices.of(sku) * count + this.taxes.of(sku) + this.fees.of(sku); }
}
`;
  const collaborators = COLLABORATORS.map(
    (name) => `@Injectable()\nexport class ${name} { of(sku: string): number { throw new Error(sku); } }\n`,
  );
  return writeSuite(root, {
    runners,
    fileCount,
    withMetadata: true,
    sources: Object.fromEntries([
      ['src/collaborators.ts', head + collaborators.join('')],
      ...times(fileCount, (n) => [`src/orders${n}.ts`, service(n)]),
    ]),
    describeFile: nestFile,
  });
}

const LARGE_PACKAGES = `import Ajv from 'ajv';
import axios from 'axios';
import { isEmail } from 'class-validator';
import { addDays } from 'date-fns';
import express from 'express';
import _ from 'lodash';
import mongoose from 'mongoose';
import { of } from 'rxjs';
import { EntitySchema } from 'typeorm';
import { z } from 'zod';`;

/** 50 files of 5 tests, which each import a module that uses ten large packages. */
export function packagesSuite(root, runners) {
  const uses = `new Ajv(), axios.create(), isEmail('a'), addDays(0, 1), express(), _.chunk([1]), new mongoose.Schema({}), of(1),
    new EntitySchema({ name: 'a', columns: {} }), z.string()`;
  return writeSuite(root, {
    runners,
    fileCount: 50,
    sources: { 'src/uses.ts': `${LARGE_PACKAGES}\nexport const useAll = (): unknown[] => [${uses}];\n` },
    describeFile: (n) => ({
      name: `Uses${n}`,
      imports: "import { useAll } from '../src/uses';",
      type: 'unknown[]',
      create: 'useAll()',
      checks: times(5, (index) => `assert.notEqual(subject[${index}], undefined);`),
    }),
  });
}

/** One file of tests that do next to nothing. */
export function bareSuite(root, testCount) {
  const file = {
    name: 'Bare',
    imports: '',
    type: 'number[]',
    create: '[]',
    checks: times(testCount, (n) => `subject.push(${n});`),
  };
  return writeSuite(root, { runners: ['annot'], fileCount: 1, sources: {}, describeFile: () => file });
}
