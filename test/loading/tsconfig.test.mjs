import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runProject, tsconfig } from '../support/project.mjs';
import { checking, gatherSituations, IMPORTS, installed } from './support/situations.mjs';

const situation = gatherSituations({
  packages: ['reflect-metadata', 'tsyringe', 'class-validator', '@nestjs/common', '@nestjs/testing'],
});

/** A standard decorator gets a context object, and a legacy one the member's name. */
const DIALECT = `
  export let dialect = '';
  const probe = (_: any, second: any) => void (dialect = typeof second === 'object' ? 'standard' : 'legacy');
  class Probed { @probe method() {} }`;
const expecting = (dialect) => checking(DIALECT, `expect(dialect).toBe('${dialect}');`);
const LEGACY = tsconfig({ experimentalDecorators: true });

situation('with no tsconfig, decorators are standard', { 'a.test.ts': expecting('standard') });

situation('a tsconfig may have comments, trailing commas and a byte-order mark', {
  'tsconfig.json': '\ufeff// note\r\n{ "compilerOptions": { /* why */ "experimentalDecorators": true, }, }',
  'a.test.ts': expecting('legacy'),
});

situation('a tsconfig may be empty', { 'tsconfig.json': '', 'a.test.ts': expecting('standard') });

for (const experimentalDecorators of [true, false]) {
  for (const useDefineForClassFields of [true, false]) {
    const options = { target: 'es2022', experimentalDecorators, useDefineForClassFields };
    situation(`a declared field does not hide an injected value with ${JSON.stringify(options)}`, {
      'tsconfig.json': tsconfig(options),
      'a.test.ts': `${IMPORTS}
        abstract class Base { @Mock inherited!: { find(): void }; }
        class FieldTest extends Base {
          @Mock own!: { save(): void };
          plain = 1;
          @Test injects() { expect([typeof this.own.save, typeof this.inherited.find, this.plain]).toEqual(['function', 'function', 1]); }
        }`,
    });
  }
}

for (const [version, isDefined] of [
  ['5.9.0', false],
  ['6.0.0', true],
]) {
  situation(`what a tsconfig leaves out follows the project's TypeScript ${version}`, {
    ...installed('typescript', {}, { version }),
    'tsconfig.json': tsconfig({}),
    'a.test.ts': checking('class Order { size?: number; }', `expect('size' in new Order()).toBe(${isDefined});`),
  });
}

situation('each file is compiled by the tsconfig nearest to it', {
  'tsconfig.json': tsconfig({}),
  'src/probe.ts': DIALECT,
  'test/tsconfig.json': LEGACY,
  'test/a.test.ts': checking(
    `import * as source from '../src/probe'; ${DIALECT}`,
    "expect([source.dialect, dialect]).toEqual(['standard', 'legacy']);",
  ),
});

for (const [title, bases] of Object.entries({
  'a file': './config/base',
  'a package': '@company/tsconfig',
  'a file in a package': '@company/tsconfig/legacy.json',
  'an array, whose last entry wins': ['./config/off.json', '@company/tsconfig'],
})) {
  situation(`the flag arrives through extends: ${title}`, {
    ...installed('@company/tsconfig', { 'tsconfig.json': '{ "extends": "./legacy.json" }', 'legacy.json': LEGACY }),
    'config/base.json': LEGACY,
    'config/off.json': tsconfig({ experimentalDecorators: false }),
    'tsconfig.json': JSON.stringify({ extends: bases }),
    'a.test.ts': expecting('legacy'),
  });
}

situation('the flag arrives through references', {
  'tsconfig.json': JSON.stringify({
    files: [],
    references: [{ path: './tsconfig.app.json' }, { path: './tsconfig.spec.json' }],
  }),
  'tsconfig.app.json': tsconfig({}, { include: ['src'], exclude: ['**/*.spec.ts'] }),
  'tsconfig.spec.json': tsconfig({ experimentalDecorators: true }, { include: ['src/**/*.spec.ts'] }),
  'src/probe.ts': DIALECT,
  'src/a.spec.ts': checking(
    `import * as source from './probe'; ${DIALECT}`,
    "expect([source.dialect, dialect]).toEqual(['standard', 'legacy']);",
  ),
});

situation(
  'a tsconfig that extends something missing fails its files, and is named',
  { 'tsconfig.json': '{ "extends": "@absent/tsconfig" }', 'a.test.ts': checking('') },
  ({ results }) => assert.match(results[0].errors[0].message, /tsconfig\.json: .*@absent\/tsconfig/),
);

const METADATA = {
  'tsconfig.json': tsconfig({ target: 'es2022', experimentalDecorators: true, emitDecoratorMetadata: true }),
};
/** The second file finds the packages loaded already. */
const twice = (source) => ({ 'a.test.ts': source, 'b.test.ts': source });

situation('NestJS builds a service from its metadata', {
  ...METADATA,
  'prices.ts': "import { Injectable } from '@nestjs/common'; @Injectable() export class Prices { of() { return 1; } }",
  'cart.ts': `
    import { Inject, Injectable } from '@nestjs/common';
    import { Prices } from './prices';
    @Injectable() export class Cart {
      constructor(private prices: Prices, @Inject('TAX') private tax: number) {}
      total() { return this.prices.of() + this.tax; }
    }`,
  ...twice(
    checking(
      "import { Test as Nest } from '@nestjs/testing'; import { Cart } from './cart'; import { Prices } from './prices';",
      `const providers = [Cart, Prices, { provide: 'TAX', useValue: 2 }];
       const module = await Nest.createTestingModule({ providers }).overrideProvider(Prices).useValue({ of: () => 40 }).compile();
       expect(module.get(Cart).total()).toBe(42);`,
    ),
  ),
});

situation('tsyringe resolves classes that import each other', {
  ...METADATA,
  'hen.ts':
    "import { delay, inject, injectable } from 'tsyringe'; import { Egg } from './egg'; @injectable() export class Hen { constructor(@inject(delay(() => Egg)) public egg: Egg) {} }",
  'egg.ts':
    "import { injectable } from 'tsyringe'; import { Hen } from './hen'; @injectable() export class Egg { constructor(public hen: Hen) {} }",
  ...twice(
    checking(
      "import 'reflect-metadata'; import { container } from 'tsyringe'; import { Egg } from './egg'; import { Hen } from './hen';",
      'expect(container.resolve(Egg).hen).toBeInstanceOf(Hen);',
    ),
  ),
});

situation('class-validator checks a decorated class', {
  ...METADATA,
  ...twice(
    checking(
      "import 'reflect-metadata'; import { IsInt, validateSync } from 'class-validator'; class Order { @IsInt() size: number = 0.5; }",
      "expect([validateSync(new Order()).length, Reflect.getMetadata('design:type', Order.prototype, 'size')]).toEqual([1, Number]);",
    ),
  ),
});

test('--tsconfig governs every file', async () => {
  const files = { 'tsconfig.json': tsconfig({}), 'other.json': LEGACY, 'a.test.ts': expecting('legacy') };
  const run = await runProject(files, ['--tsconfig', 'other.json']);
  assert.equal(run.summary, '1 passed, 0 failed, 0 skipped', run.output);
});
