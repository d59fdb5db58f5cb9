import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { toLogText } from '../../../reporters/shared/log-text';
import { projectPath } from '../../system/paths';
import { writeUserFile } from '../../system/user-files';
import { EXIT_PASSED, messageOf, UsageError } from '../exit-codes';
import { Changes } from '../init/changes';
import { readManifest } from '../init/manifest';
import { oldScriptIn, ownScriptIn } from '../init/script/names';
import { verifyMove } from '../init/verify/verify';
import { takeOverAll } from '../init/workspace';
import type { Flags } from '../options/config';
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

async function setUp(root: string, say: (line: string) => void): Promise<void> {
  const { dependencies, devDependencies } = readManifest(root).values;
  const changes = new Changes();
  if (!dependencies?.['annot-test'] && !devDependencies?.['annot-test'])
    changes.say(
      'annot-test is not among the dependencies. Add its tarball or its git URL with npm install --save-dev.',
    );
  const { configFile } = await resolveSettings({ cache: false });
  await takeOverAll(root, changes, configFile !== undefined);
  changes.write();
  changes.lines.forEach(say);
  addFirstTest(await resolveSettings({ cache: false }), say);
}

export async function initProject({ verify }: Flags): Promise<number> {
  const root = process.cwd();
  const say = (line: string): void => void process.stdout.write(toLogText(line.split('\n')));
  await setUp(root, say).catch((error: unknown) => {
    throw error instanceof UsageError ? error : new UsageError(`Cannot set up ${root}: ${messageOf(error)}`);
  });
  if (verify) return verifyMove(root, say);
  const script = ownScriptIn(root);
  say(`Run the tests with: ${script === 'test' ? 'npm test' : script ? `npm run ${script}` : 'npx annot-test'}`);
  if (script && oldScriptIn(root))
    say('To run the old script and the new one and compare them: npx annot-test init --verify');
  return EXIT_PASSED;
}
