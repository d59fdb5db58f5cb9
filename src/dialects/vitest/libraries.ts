// Vitest's own packages. They are ES modules that keep state, so our loader runs them, and can run them again.
import { dirname, join } from 'node:path';
import { Namespace } from '../../loader/link/namespace';
import { ModuleRecord } from '../../loader/link/module-record';
import { placesOf } from '../../loader/resolve/installed';
import { RUNNER_AS_IMPORTER } from '../../system/files';
import type { DialectHost } from '../host';

interface Packages {
  '@vitest/expect': typeof import('@vitest/expect');
  '@vitest/pretty-format': typeof import('@vitest/pretty-format');
  '@vitest/spy': typeof import('@vitest/spy');
  '@vitest/utils/diff': typeof import('@vitest/utils/diff');
  '@vitest/utils/display': typeof import('@vitest/utils/display');
  'vitest-spy-3': typeof import('vitest-spy-3');
}

const paths = new Map<string, string>();

export function pathOfPackage(name: keyof Packages): string {
  if (!paths.has(name)) paths.set(name, require.resolve(name));
  return paths.get(name)!;
}

/** One copy of each package, apart from the test file's modules, so that no mock and no reset reaches it. */
export class Libraries {
  private readonly namespace: Namespace;

  constructor({ namespace, root }: DialectHost) {
    this.namespace = new Namespace(namespace.store, { root, ownsPackages: true });
  }

  load<Name extends keyof Packages>(name: Name): Packages[Name] {
    const { namespace } = this;
    const record = namespace.records.at(pathOfPackage(name));
    if (record.state !== 'done') {
      const importer = ModuleRecord.outside(join(__dirname, RUNNER_AS_IMPORTER), 'project', namespace, { exports: {} });
      void namespace.evaluate(record, importer, 'import');
    }
    return record.required as Packages[Name];
  }
}

/** The one that the nearest `package.json` asks for. Where that names no number, as a catalog does, the installed one. */
export function majorVersionOfVitest({ namespace, path, root }: DialectHost): number {
  const { manifests } = namespace.store.settings;
  const versionAskedIn = (folder: string): unknown => {
    const { dependencies, devDependencies } = manifests.at(folder) ?? {};
    const asked = ({ ...(dependencies as object), ...(devDependencies as object) } as { vitest?: unknown }).vitest;
    return asked ?? (folder === dirname(folder) ? undefined : versionAskedIn(dirname(folder)));
  };
  const asked = /^[~^=]?(\d+)/.exec(String(versionAskedIn(root)))?.[1];
  if (asked) return Number(asked);
  const installed = [...placesOf('vitest', path)].map((folder) => manifests.at(folder)).find(Boolean);
  return installed ? parseInt(String(installed.version)) : 4;
}
