import { createProject } from '../support/project.mjs';

export const json = JSON.stringify;

/** A test that prints what it sees. `seen` gives those values, each after its project's name. */
export const telling = (expression, top = '') => `${top}\nit('tells', async () => console.log(String(${expression})));`;
export const seen = ({ results }) => results.map(({ test, stdout }) => `${test.project}: ${stdout.trim()}`).sort();
export const warningsOf = ({ events }) =>
  events.flatMap(({ type, level, message }) => (type === 'notice' && level !== 'info' ? message : []));

/** `api` and `web` each have a set-up file, a source and a test. `plain` has no configuration. */
export function workspace(more = {}) {
  const files = {
    'package.json': json({ name: 'top', workspaces: ['packages/*'] }),
    'packages/plain/package.json': json({ name: 'plain' }),
  };
  for (const name of ['api', 'web']) {
    Object.assign(files, {
      [`packages/${name}/package.json`]: json({ name }),
      [`packages/${name}/annot-test.config.json`]: json({ setup: './setup.ts' }),
      [`packages/${name}/setup.ts`]: `globalThis.setUp = (globalThis.setUp ?? '') + '${name}';`,
      [`packages/${name}/src/n.ts`]:
        'export function used() {\n  return 1;\n}\nexport function unused() {\n  return 2;\n}\n',
      [`packages/${name}/a.test.ts`]: telling('used() && setUp', "import { used } from './src/n'; import 'node:fs';"),
    });
  }
  return createProject({ ...files, ...more });
}

/** One folder under two set-ups. */
export function twice(files, top = {}) {
  const projects = ['new', 'old'].map((name) => ({ name, env: { AGE: name } }));
  return createProject({ 'annot-test.config.json': json({ projects, ...top }), ...files });
}
