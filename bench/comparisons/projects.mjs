import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { cartSuite } from '../suites.mjs';

const PACKAGES = 20;

/** The 200 files, spread over the packages of a workspace. With a configuration, each package is a project. */
function workspace(root, config) {
  const suite = cartSuite(root, 200, ['annot']);
  const write = (file, text) => writeFileSync(join(root, file), text);
  write('package.json', JSON.stringify({ name: 'suite', private: true, workspaces: ['annot/*'] }));
  for (const [index, file] of suite.testFiles('annot').entries()) {
    const name = `p${index % PACKAGES}`;
    mkdirSync(join(root, 'annot', name), { recursive: true });
    write(`annot/${name}/package.json`, JSON.stringify({ name }));
    if (config) write(`annot/${name}/annot-test.config.ts`, config);
    write(`annot/${name}/${basename(file)}`, readFileSync(join(root, file), 'utf8').replace("'../src", "'../../src"));
    rmSync(join(root, file));
  }
  return suite;
}

export default ({ folder, contender }) => ({
  title: '200 files in 20 packages',
  contenders: {
    one: contender('annot', workspace(folder('one-project')), { label: 'as one project' }),
    many: contender('annot', workspace(folder('projects'), 'export default { timeout: 10_000 };'), {
      label: `as ${PACKAGES} projects`,
    }),
  },
  ratios: [['many', 'one', 1.25]],
});
