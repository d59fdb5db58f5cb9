// Makes small TypeScript programs from a seed. They report what they see through the global function `see`.

function randomFrom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) >>> 0;
  const next = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) >>> 0) / 2 ** 32;
  };
  const below = (limit) => Math.floor(next() * limit);
  return { below, chance: (share) => next() < share, pick: (items) => items[below(items.length)] };
}

const WRITTEN_TYPES = ['string', '1', 'boolean', 'Date', 'unknown', '(() => void)', '{ a: 1 }', 'Promise<1>', 'void'];

/** For each kind of export: how it is declared, given a way to get at others, and an expression that uses it. */
const KINDS = {
  Constant: { declare: (name, { random }) => `export const ${name} = ${random.below(50)};`, use: (name) => name },
  Derived: { declare: (name, { take }) => `export const ${name} = [${take('Constant') ?? 0}];`, use: (name) => name },
  Counter: {
    declare: (name, { random }) =>
      random.pick([`export let ${name} = 0;`, `export var ${name} = 1;`, `let ${name} = 2; export { ${name} };`]) +
      ` see('${name}', () => [${name}++, ({ v: ${name} } = { v: ${name} + 1 }).v]); later(() => ${name} += 10);`,
    use: (name) => name,
  },
  Hoisted: {
    declare: (name, { take }) =>
      `export function ${name}(this: unknown) { return [typeof this, ${take('Counter') ?? 0}]; }`,
    use: (name) => `${name}()?.[1]`,
  },
  Arrow: { declare: (name) => `export const ${name} = () => 1;`, use: (name) => `[${name}(), ${name}.name]` },
  Class: {
    declare: (name, { take, random }) => {
      const base = random.chance(0.4) && take('Class');
      return `export class ${name} ${base ? `extends ${base}` : ''} { field?: number; static own = ${random.below(9)}; }`;
    },
    use: (name) => `[${name}.name, ${name}.own, Object.keys(new ${name}())]`,
  },
  Decorated: {
    declare: (name, { take, random, isLegacy }) => {
      const named = take(random.pick(['Class', 'Class', 'Shape', 'Enum', 'Alias', 'Inlined', 'Decorated']));
      const type = (named ?? random.pick(WRITTEN_TYPES)) + random.pick(['', '', '', ' | null', ' | string', '[]']);
      const wrap = random.chance(0.4) ? '@replace ' : '';
      return `${wrap}@note('${name}') export class ${name} {
        @note('static') static made = see('made', () => 1);
        @note('field') field: ${type} = undefined as any;
        constructor(${isLegacy ? "@note('parameter') " : ''}public given?: ${type}) {}
        @note('method') self(value?: ${type}) { return (${name} as any).replaced; }
      }`;
    },
    use: (name) => `[new ${name}().self(), Object.keys(new ${name}()), ${name}.name]`,
  },
  Enum: {
    declare: (name, { take, random }) => {
      const [constant, other] = [take('Constant'), take(random.pick(['Enum', 'Inlined']))];
      const start = random.pick([constant, other && `${other}.B + 1`, '1 << 2', '-1']) ?? 3;
      return `export enum ${name} { A = ${start}, B = A * 2, C = 7, D, E = 'e' }`;
    },
    use: (name) => `[${name}.A, ${name}.B, ${name}.D, ${name}[7]]`,
  },
  Inlined: {
    declare: (name, { random }) => `export const enum ${name} { A = ${random.below(9)}, B, E = 'e' }`,
    use: (name) => `[${name}.A, ${name}['B'], ${name}.E.length]`,
  },
  Space: {
    declare: (name, { take }) => `export namespace ${name} {
      export let size = ${take('Constant') ?? 1};
      export const grow = (by = size) => (size += by);
      export namespace Inner { export const enum Kind { One = 1 } export type Id = string; }
    }`,
    use: (name) => `[${name}.grow(), ${name}.size, ${name}.Inner.Kind.One]`,
  },
  Shape: { declare: (name) => `export interface ${name} { size: number }`, use: (name) => `({ size: 1 } as ${name})` },
  Alias: { declare: (name) => `export type ${name} = number;`, use: (name) => `(1 as ${name})` },
};

const DEFAULTS = [
  'function () {}',
  'function named() {}',
  'class {}',
  'class Named {}',
  '() => 1;',
  '6 * 7;',
  '{ a: 1 };',
];

function writeModule(index, modules, settings) {
  const { random, isEsm, hasCycles } = settings;
  const own = modules[index];
  const others = modules.filter((other) => other.index > index || (hasCycles && other !== own && random.chance(0.5)));
  const [statements, from] = [[`see('enter', () => ${index});`], (module) => `'./m${module.index}.js'`];
  let localCount = 0;
  const state = (text) => (random.chance(0.7) ? statements.unshift(text) : statements.push(text));

  /** Imports something of that kind, from its module or from one that passes it on, and gives its local name. */
  const take = (kind) => {
    const offers = others.flatMap((module) =>
      module.offers.filter((offer) => offer.kind === kind).map(({ name }) => [module, name]),
    );
    if (offers.length === 0) return undefined;
    const [[module, name], local] = [random.pick(offers), `Local${localCount++}`];
    if (random.chance(0.75)) return (state(`import { ${name} as ${local} } from ${from(module)};`), local);
    const isRequired = !isEsm && random.chance(0.3);
    state(isRequired ? `import ${local} = require(${from(module)});` : `import * as ${local} from ${from(module)};`);
    return `${local}.${name}`;
  };

  for (const { name, kind } of own.declared) statements.push(KINDS[kind].declare(name, { ...settings, take }));
  for (const { module, name, as } of own.passedOn) {
    if (name === undefined) state(`export * from ${from(module)};`);
    else if (random.chance(0.6)) state(`export { ${name} as ${as} } from ${from(module)};`);
    else state(`import { ${name} as ${as} } from ${from(module)}; export { ${as} };`);
  }
  if (own.hasDefault) statements.push(`export default ${random.pick(DEFAULTS)}`);
  if (isEsm && random.chance(0.2)) statements.push(`await ${random.pick(['0', 'Promise.resolve()', 'pause()'])};`);

  for (let count = random.below(5); count > 0; count--) {
    const [kind, other] = [random.pick(Object.keys(KINDS)), random.pick(others)];
    const local = take(kind);
    const when = () => random.pick(['see', 'see', 'seeLater']);
    if (local) statements.push(`${when()}('${kind}', () => ${KINDS[kind].use(local)});`);
    if (!other || random.chance(0.6)) continue;
    const whole = `whole${localCount++}`;
    if (other.hasDefault && random.chance(0.5)) {
      state(`import ${whole} from ${from(other)};`);
      statements.push(`${when()}('default', () => [typeof ${whole}, (${whole} as any)?.name]);`);
    } else {
      state(`import * as ${whole} from ${from(other)};`);
      statements.push(`seeLater('keys', () => Object.keys(${whole}).sort());`);
    }
  }
  if (modules[index + 1] && random.chance(0.7)) state(`import ${from(modules[index + 1])};`);
  return `import { note, replace } from './decorators.js';\n${statements.join('\n')}\nsee('leave', () => ${index});\n`;
}

function planModules({ random, hasCycles }) {
  const modules = Array.from({ length: 2 + random.below(4) }, (_, index) => {
    const declared = Array.from({ length: 1 + random.below(4) }, (_, count) => {
      const kind = random.pick(Object.keys(KINDS));
      return { kind, name: `${kind}${index}_${count}` };
    });
    return { index, declared, offers: [...declared], passedOn: [], hasDefault: random.chance(0.3) };
  });
  for (const own of modules.toReversed()) {
    for (const module of modules.filter(({ index }) => index > own.index || (hasCycles && index < own.index))) {
      if (random.chance(0.2)) {
        own.passedOn.push({ module });
        own.offers.push(...module.offers);
      } else if (random.chance(0.3)) {
        const { name, kind } = random.pick(module.offers);
        const as = `${name}_via${own.index}_${module.index}`;
        own.passedOn.push({ module, name, as });
        own.offers.push({ name: as, kind });
      }
    }
  }
  return modules;
}

const GLOBALS = `declare function see(label: string, read: () => unknown): unknown;
declare function seeLater(label: string, read: () => unknown): void;
declare function later(work: () => unknown): void;
declare function pause(): Promise<void>;`;

const DECORATORS = `export const note = (label: string): any => () => void see('decorated', () => label);
export const replace: any = (type: any) => class Replacement extends type { static replaced = true; };`;

/** Gives the files of a project whose entry is `src/m0.ts`. */
export function randomProgram(seed) {
  const random = randomFrom(seed);
  const [isEsm, isLegacy, hasCycles] = [0.5, 0.5, 0.6].map(random.chance);
  const settings = { random, isEsm, isLegacy, hasCycles };
  const compilerOptions = {
    target: 'es2022',
    module: isEsm ? 'node16' : random.pick(['node16', 'commonjs']),
    esModuleInterop: true,
    strict: true,
    experimentalDecorators: isLegacy,
    emitDecoratorMetadata: isLegacy && random.chance(0.5),
    useDefineForClassFields: random.chance(0.5),
    preserveConstEnums: random.chance(0.2),
    isolatedModules: random.chance(0.15),
    lib: ['es5', 'es2015.promise'],
    types: [],
    rootDir: 'src',
    outDir: 'out',
  };
  const modules = planModules(settings);
  return {
    'package.json': JSON.stringify({ type: isEsm ? 'module' : 'commonjs' }),
    'tsconfig.json': JSON.stringify({ compilerOptions, include: ['src'] }),
    'src/globals.d.ts': GLOBALS,
    'src/decorators.ts': DECORATORS,
    ...Object.fromEntries(modules.map(({ index }) => [`src/m${index}.ts`, writeModule(index, modules, settings)])),
  };
}
