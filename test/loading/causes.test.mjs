import assert from 'node:assert/strict';
import { tsconfig } from '../support/project.mjs';
import { checking, gatherSituations } from './support/situations.mjs';

const situation = gatherSituations();
const messageOf = ({ results }) => results[0].errors[0].message.replaceAll(/s\d+\//g, '');
const CYCLE =
  /import cycle:\n {2}base\.ts → child\.ts → base\.ts\n {2}child\.ts (?:read 'Base'|ran) before base\.ts had finished/;
const base = "import { Child } from './child.js'; export class Base { make() { return new Child(); } }";

for (const type of ['commonjs', 'module']) {
  situation(
    `a class that is not there yet because of a cycle shows the cycle, in a package of type ${type}`,
    {
      'package.json': JSON.stringify({ type }),
      'base.ts': base,
      'child.ts': "import { Base } from './base.js'; export class Child extends Base {}",
      'a.test.ts': checking("import './base.js';"),
    },
    (view) => assert.match(messageOf(view), CYCLE),
  );
}

const keepsEarly = {
  'base.ts': base,
  'child.ts': "import { Base } from './base'; export class Child { static kinds = [Base]; }",
};
const TOP = "import './base'; import { Child } from './child';";
situation(
  'a value that a cycle left undefined shows the cycle when a test fails by it',
  { ...keepsEarly, 'a.test.ts': checking(TOP, 'Child.kinds[0].name;') },
  (view) => assert.match(messageOf(view), CYCLE),
);
situation(
  'a failure of another kind does not show it',
  { ...keepsEarly, 'a.test.ts': checking(TOP, 'expect(Child.kinds.length).toBe(2);') },
  (view) => assert.doesNotMatch(messageOf(view), /cycle/),
);

situation(
  'frames carry the names in the source, with decorator metadata too',
  {
    'tsconfig.json': tsconfig({ experimentalDecorators: true, emitDecoratorMetadata: true }),
    'users.ts':
      'const mark = (_: unknown) => {}; @mark export class Users { static find() { throw new Error(Users.name); } find() { Users.find(); } }',
    'a.test.ts': checking("import { Users } from './users';", 'new Users().find();'),
  },
  ({ results }) => assert.match(results[0].errors[0].frames[1].name, /^Users\.find$/),
);

const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
situation('a tsconfig and a package.json can be UTF-16, or start with a byte-order mark', {
  'package.json': utf16('{ "imports": { "#one": "./one.ts" } }'),
  'tsconfig.json': utf16('{ "extends": "./base.json" }'),
  'base.json': `\ufeff${tsconfig({ experimentalDecorators: true })}`,
  'one.ts': 'export const one = 1;',
  'a.test.ts': checking(
    "import { one } from '#one'; let given = 0; const P = (...args: unknown[]) => void (given = args.length); class B { m(@P x: 1) {} }",
    'expect([one, given]).toEqual([1, 3]);',
  ),
});
