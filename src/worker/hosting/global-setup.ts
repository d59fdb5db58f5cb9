import { projectPath } from '../../system/paths';
import { packValue } from './crossing';
import type { SetupJob, SetupResult } from './messages';

interface Exports {
  readonly default?: unknown;
  /** Vitest also knows these two. */
  readonly setup?: unknown;
  readonly teardown?: unknown;
}

export async function startGlobalSetup(
  { globalSetup, globalTeardown, project }: SetupJob,
  load: (path: string) => Promise<unknown>,
  root: string,
  onClose: (close: () => unknown) => void,
): Promise<SetupResult> {
  const before = { ...process.env };
  const provided: Record<string, unknown> = {};
  const provide = (name: string, value: unknown): void => {
    try {
      provided[name] = structuredClone(value);
    } catch (cause) {
      throw new TypeError(
        `provide('${name}') was given a value that cannot be sent to the tests. Give it plain data.`,
        { cause },
      );
    }
  };
  // Jest passes its two configurations and Vitest its project. Of those, modules mostly read the root.
  const context = {
    rootDir: root,
    config: { root },
    name: project,
    provide,
    getProvidedContext: () => provided,
    onTestsRerun() {},
  };
  const call = (path: string, exported: unknown): unknown => {
    if (typeof exported === 'function') return exported(context, { rootDir: root });
    throw new TypeError(`${projectPath(root, path)} must export a function as its default.`);
  };

  for (const path of globalSetup) {
    const { default: main, setup, teardown } = (await load(path)) as Exports;
    const isNamed = typeof main !== 'function' && (setup ?? teardown) !== undefined;
    if (isNamed && typeof teardown === 'function') onClose(teardown as () => unknown);
    const returned = isNamed && !setup ? undefined : await call(path, isNamed ? setup : main);
    if (typeof returned === 'function') onClose(returned as () => unknown);
  }
  for (const path of globalTeardown.toReversed())
    onClose(async () => call(path, ((await load(path)) as Exports).default));
  const names = Object.keys({ ...before, ...process.env }).filter((name) => before[name] !== process.env[name]);
  return {
    env: Object.fromEntries(names.map((name) => [name, process.env[name] ?? null])),
    provided: packValue(provided),
  };
}
