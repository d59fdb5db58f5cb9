import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { TextOutput } from '../environment';
import { EXIT_PASSED, messageOf, UsageError } from '../exit-codes';
import { OUTPUT_FOLDERS, testsBelow } from '../select/project-files';

const FIRST_TEST = `import { BeforeEach, expect, ParameterizedTest, Test, ValueSource } from 'annot-test';

export class FirstTest {
  private items: string[] = [];

  @BeforeEach
  addOne(): void {
    this.items.push('tea');
  }

  @Test
  startsWithOneItem(): void {
    expect(this.items).toEqual(['tea']);
  }

  @ParameterizedTest
  @ValueSource('milk', 'sugar')
  getsANewInstanceEachTime(item: string): void {
    this.items.push(item);
    expect(this.items).toEqual(['tea', item]);
  }
}
`;

const NPM_PLACEHOLDER = /^echo "Error: no test specified" && exit 1$/;

interface Manifest {
  scripts?: Record<string, string>;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
}

function parseManifest(text: string): Manifest {
  try {
    const manifest: unknown = JSON.parse(text.replace(/^\ufeff/, ''));
    if (typeof manifest === 'object' && manifest !== null && !Array.isArray(manifest)) return manifest;
    throw new Error('it is not an object');
  } catch (error) {
    throw new UsageError(`Cannot read package.json: ${messageOf(error)}. Mend it, and run init again.`);
  }
}

/** Returns the script that runs annot-test. Keeps the file's indentation and line ends. */
function addScript(root: string, say: (line: string) => void): string | undefined {
  const path = join(root, 'package.json');
  const text = existsSync(path) ? readFileSync(path, 'utf8') : '{\n  "private": true\n}\n';
  const manifest = parseManifest(text);
  const scripts = manifest.scripts ?? {};
  if (!manifest.dependencies?.['annot-test'] && !manifest.devDependencies?.['annot-test']) {
    say('annot-test is not among the dependencies. Add it with: npm install --save-dev annot-test');
  }
  const existing = ['test', ...Object.keys(scripts)].find((name) => /\bannot-test\b/.test(scripts[name] ?? ''));
  if (existing) return existing;
  const name = ['test', 'test:annot'].find(
    (free) => scripts[free] === undefined || NPM_PLACEHOLDER.test(scripts[free]),
  );
  if (name !== 'test') say(`Kept the "test" script, which runs: ${scripts.test}`);
  if (!name) return undefined;

  const json = JSON.stringify(
    { ...manifest, scripts: { ...scripts, [name]: 'annot-test' } },
    null,
    /^[ \t]+(?=")/m.exec(text)?.[0] ?? 2,
  );
  writeFileSync(path, `${json}\n`.replaceAll('\n', text.includes('\r\n') ? '\r\n' : '\n'));
  say(`Added the "${name}" script to package.json`);
  return name;
}

function addFirstTest(root: string, say: (line: string) => void): void {
  const isOurs = (file: string): boolean =>
    /['"](?:annot-test|@testdeck\/mocha|mocha-typescript)\b/.test(readFileSync(join(root, file), 'utf8'));
  const tests = [...testsBelow(root, OUTPUT_FOLDERS)].sort();
  const foreign = tests.find((file) => !isOurs(file));
  if (foreign)
    say(`${foreign} does not import annot-test. If it is another runner's, leave it out with the "exclude" option.`);
  const existing = tests.find(isOurs);
  if (existing) return say(`Kept ${existing}, and added no test`);

  const folder = ['test', 'tests'].find((name) => existsSync(join(root, name))) ?? 'test';
  let file = `${folder}/first.test.ts`;
  for (let number = 2; existsSync(join(root, file)); number++) file = `${folder}/first-${number}.test.ts`;
  mkdirSync(dirname(join(root, file)), { recursive: true });
  writeFileSync(join(root, file), FIRST_TEST, { flag: 'wx' });
  say(`Added ${file}`);
}

export function initProject(root: string, stdout: TextOutput): number {
  const say = (line: string): void => void stdout.write(`${line}\n`);
  try {
    const script = addScript(root, say);
    addFirstTest(root, say);
    say(`Run the tests with: ${script === 'test' ? 'npm test' : script ? `npm run ${script}` : 'npx annot-test'}`);
  } catch (error) {
    throw error instanceof UsageError ? error : new UsageError(`Cannot set up ${root}: ${messageOf(error)}`);
  }
  return EXIT_PASSED;
}
