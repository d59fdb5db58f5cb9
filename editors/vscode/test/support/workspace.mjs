// A project whose path has spaces, a monorepo with two configurations and three faults, and a workspace of projects.
import { createProject, repository } from '../../../../test/support/project.mjs';

/** The interface is compiled away, which moves the lines that a debugger sees. */
const cart = `interface Unused {
  a: 1;
  b: 2;
}
export class Cart {
  private readonly prices: number[] = [];

  add(price: number): void {
    const rounded: number = Math.round(price);
    this.prices.push(rounded);
  }

  summary(): { items: number; total: number } {
    return { items: this.prices.length, total: this.prices.reduce((sum, price) => sum + price, 0) };
  }

  clear(): void {
    this.prices.length = 0;
  }
}
`;

const cartTest = `import { dynamicTest, expect, Nested, ParameterizedTest, Tag, Test, TestFactory, ValueSource } from 'annot-test';
import { Cart } from '../src/cart';

class CartTest {
  cart = new Cart();

  @Test @Tag('fast') adds() {
    const price: number = 4.2;
    this.cart.add(price);
    console.log('added one');
  }

  @Test totals() {
    this.cart.add(4);
    this.cart.add(5);
    expect(this.cart.summary()).toEqual({ items: 2, total: 8 });
  }

  @ParameterizedTest @ValueSource(1, 2) accepts(price: number) {
    this.cart.add(price);
  }

  @TestFactory discounts() {
    return ['spring', 'autumn'].map((season) => dynamicTest(season, () => {}));
  }
}

@Nested(CartTest)
class WhenEmpty {
  @Test costsNothing() {
    expect(new Cart().summary().total).toBe(0);
  }
}
`;

export const simpleTest = (name, body = '', method = 'works') =>
  `import { expect, Test } from 'annot-test';\nclass ${name} {\n  @Test async ${method}() { ${body} }\n}\n`;

const manifest = JSON.stringify({ devDependencies: { 'annot-test': '*' } });
const configured = (name) => ({
  [`mono/packages/${name}/package.json`]: '{}',
  [`mono/packages/${name}/annot-test.config.ts`]: "export default { setup: './setup.ts' };",
  [`mono/packages/${name}/setup.ts`]: `Object.assign(globalThis, { packageName: '${name}' });`,
  [`mono/packages/${name}/own.test.ts`]: simpleTest('OwnTest', `expect(globalThis.packageName).toBe('${name}');`),
});

/** A package with its own configuration, and one whose file runs under two projects, of which one fails it. */
const suite = {
  'suite/package.json': JSON.stringify({ ...JSON.parse(manifest), name: 'top', workspaces: ['packages/*'] }),
  'suite/packages/core/package.json': '{ "name": "@suite/core" }',
  'suite/packages/core/annot-test.config.json': '{ "minCoverage": 100 }',
  'suite/packages/core/half.ts':
    'export function half(n: number) {\n  if (n < 0) {\n    return 0;\n  }\n  return n / 2;\n}\n',
  'suite/packages/core/test/half.test.ts': `import { half } from '../half';\n${simpleTest('HalfTest', 'expect(half(2)).toBe(1);')}`,
  'suite/packages/ui/package.json': '{ "name": "ui" }',
  'suite/packages/ui/annot-test.config.json': JSON.stringify({
    projects: ['light', 'dark'].map((name) => ({ name, env: { THEME: name } })),
  }),
  'suite/packages/ui/theme.test.ts': simpleTest('ThemeTest', "expect(process.env.THEME).toBe('light');"),
};

export function createWorkspace() {
  const workspace = createProject({
    'all.code-workspace': JSON.stringify({ folders: ['my shop', 'mono', 'bare', 'suite'].map((path) => ({ path })) }),
    'my shop/package.json': manifest,
    'my shop/annot-test.config.cjs': `require('node:fs').writeFileSync(__dirname + '/../was-run', '');
process.stdout.write('noise');
module.exports = { junit: 'junit.xml', excludeTag: 'slow' };`,
    'my shop/src/cart.ts': cart,
    'my shop/test/cart.test.ts': cartTest,
    'mono/package.json': manifest,
    'mono/top.test.ts': simpleTest('TopTest'),
    'mono/unloadable.test.ts': `import './absent';\n${simpleTest('UnloadableTest')}`,
    ...configured('api'),
    ...configured('web'),
    'mono/packages/web/annot-test.config.ts': 'export default { setup: ;',
    ...suite,
    'bare/package.json': manifest,
    'bare/a.test.ts': simpleTest('BareTest'),
  });
  for (const folder of ['my shop', 'mono', 'suite']) workspace.link(`${folder}/node_modules/annot-test`, repository);
  return workspace;
}
