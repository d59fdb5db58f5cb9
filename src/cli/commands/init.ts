import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { toLogText } from '../../../reporters/shared/log-text';
import { projectPath } from '../../system/paths';
import { writeUserFile } from '../../system/user-files';
import { EXIT_PASSED, messageOf, UsageError } from '../exit-codes';
import { readManifest, type ManifestFile } from '../init/manifest';
import { takeOver } from '../init/take-over';
import { resolveSettings, type Settings } from '../options/settings';
import { findFiles } from '../files/find-files';
import { defaultTestFiles } from '../files/project-files';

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

/** Returns the script that runs annot-test. Keeps the file's indentation and line ends. */
function addScript(
  root: string,
  { text, values: manifest }: ManifestFile,
  command: string,
  say: (line: string) => void,
): string | undefined {
  const scripts = manifest.scripts ?? {};
  if (!manifest.dependencies?.['annot-test'] && !manifest.devDependencies?.['annot-test']) {
    say('annot-test is not among the dependencies. Add its tarball or its git URL with npm install --save-dev.');
  }
  const existing = ['test', ...Object.keys(scripts)].find((name) => /\bannot-test\b/.test(scripts[name] ?? ''));
  if (existing) return existing;
  const name = ['test', 'test:annot'].find(
    (free) => scripts[free] === undefined || NPM_PLACEHOLDER.test(scripts[free]),
  );
  if (name !== 'test') say(`Kept the "test" script, which runs: ${scripts.test}`);
  if (!name) return undefined;

  const json = JSON.stringify(
    { ...manifest, scripts: { ...scripts, [name]: command } },
    null,
    /^[ \t]+(?=")/m.exec(text)?.[0] ?? 2,
  );
  writeUserFile(join(root, 'package.json'), `${json}\n`.replaceAll('\n', text.includes('\r\n') ? '\r\n' : '\n'));
  say(`Added the "${name}" script to package.json`);
  return name;
}

function addFirstTest(settings: Settings, say: (line: string) => void): void {
  const { root, projects } = settings;
  const existing =
    findFiles(settings).selections[0]?.file ??
    defaultTestFiles(projects[0]!, root).map((path) => projectPath(root, path))[0];
  if (existing) return say(`Found tests, such as ${existing}, and added none`);

  const folder = ['test', 'tests'].find((name) => existsSync(join(root, name))) ?? 'test';
  let file = `${folder}/first.test.ts`;
  for (let number = 2; existsSync(join(root, file)); number++) file = `${folder}/first-${number}.test.ts`;
  writeUserFile(join(root, file), FIRST_TEST, 'refuse');
  say(`Added ${file}`);
}

export async function initProject(): Promise<number> {
  const root = process.cwd();
  const say = (line: string): void => void process.stdout.write(toLogText([line]));
  try {
    const manifest = readManifest(root);
    const command = await takeOver((await resolveSettings({ cache: false })).projects[0]!, manifest.values, say);
    const script = addScript(root, manifest, command, say);
    addFirstTest(await resolveSettings({ cache: false }), say);
    say(`Run the tests with: ${script === 'test' ? 'npm test' : script ? `npm run ${script}` : 'npx annot-test'}`);
  } catch (error) {
    throw error instanceof UsageError ? error : new UsageError(`Cannot set up ${root}: ${messageOf(error)}`);
  }
  return EXIT_PASSED;
}
