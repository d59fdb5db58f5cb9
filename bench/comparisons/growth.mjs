import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writtenSuite } from '../written-suite.mjs';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

function nested(root, depth) {
  const source = `const nest = (n: number) => describe('level ' + n, () => { it('a', () => {}); if (n > 1) nest(n - 1); });
    nest(${depth});`;
  return writtenSuite(root, { source, fileCount: 1, testsPerFile: depth });
}

/** Each module imports the index and has a test. The one changed file imports none of them. */
function behindIndex(root, count) {
  const modules = times(count, (index) => [
    [`src/m${index}.ts`, `import * as all from './index'; export const f${index} = () => all;`],
    [`annot/m${index}.test.ts`, `import { f${index} } from '../src'; it('a', () => { f${index}(); });`],
  ]);
  const others = {
    ...Object.fromEntries(modules.flat()),
    'src/index.ts': times(count, (index) => `export * from './m${index}';`).join('\n'),
  };
  const suite = writtenSuite(root, { source: "it('a', () => {});", fileCount: 1, testsPerFile: 1, others });
  const author = ['-c', 'user.name=bench', '-c', 'user.email=bench@example.com', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '.'], ['commit', '-m', 'Start']])
    execFileSync('git', [...author, ...args], { cwd: root, stdio: 'ignore' });
  writeFileSync(join(root, suite.testFiles()[0]), "it('b', () => {});");
  return suite;
}

function skipped(root, count) {
  const source = `for (let i = 0; i < ${count}; i++) it.skip('case ' + i, () => expect('x').toMatchSnapshot());
    it('a', () => {});`;
  const entries = times(count, (index) => `\nexports[\`case ${index} 1\`] = \`"x"\`;\n`);
  const others = {
    'annot/__snapshots__/c0.test.ts.snap': `// Jest Snapshot v1, https://goo.gl/fbAQLP\n${entries.join('')}`,
  };
  return writtenSuite(root, { source, fileCount: 1, testsPerFile: 1, others });
}

const KINDS = {
  nested: { write: nested, size: 30, what: 'nested describe blocks' },
  changed: { write: behindIndex, size: 180, what: 'modules behind an index, --changed', flags: ['annot', '--changed'] },
  skipped: { write: skipped, size: 1500, what: 'skipped tests with snapshots', flags: ['-r', 'dot'] },
};

export default ({ folder, contender }) => {
  const contenders = {};
  for (const [kind, { write, size, what, flags }] of Object.entries(KINDS)) {
    for (const count of [size, size * 10]) {
      const label = `${count.toLocaleString('en-US')} ${what}`;
      contenders[kind + count] = contender('annot', write(folder(`growth-${kind}-${count}`), count), { label, flags });
    }
  }
  const ratios = Object.entries(KINDS).map(([kind, { size }]) => [kind + size * 10, kind + size, 12]);
  return { title: 'Ten times the size', contenders, ratios };
};
