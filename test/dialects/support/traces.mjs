import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tsconfig } from '../../support/project.mjs';

export const recordedPath = join(import.meta.dirname, '../../golden/dialects.json');

const TRACER = `const t = (seen: unknown) => process.getBuiltinModule('fs').appendFileSync(__dirname + '/trace', String(seen) + '\\n'); `;

export const folderOf = (title) => title.replace(/\W+/g, '-').replaceAll('_', '');

/** The files by which a project says which Vitest it has. */
export const asking = (vitest) => ({ 'package.json': JSON.stringify({ devDependencies: { vitest } }) });

/** One project, with a folder for each case. */
export function filesOf(cases, more = {}) {
  const files = Object.entries(cases).flatMap(([title, given]) =>
    Object.entries(typeof given === 'string' ? { 'a.test.ts': given } : given).map(([name, text]) => [
      `${folderOf(title)}/${name}`,
      name === 'a.test.ts' ? TRACER + text : text,
    ]),
  );
  const options = { target: 'es2022', module: 'preserve', experimentalDecorators: true };
  return { ...Object.fromEntries(files), 'tsconfig.json': tsconfig(options), ...more };
}

/** What is compared: the sorted `status name` of each test, and the trace. */
export function observe(project, title, outcomes) {
  const path = project.path(`${folderOf(title)}/trace`);
  return {
    outcomes: outcomes.toSorted(),
    trace: existsSync(path) ? readFileSync(path, 'utf8').split('\n').slice(0, -1) : [],
  };
}
