import { join } from 'node:path';
import { refuseToWait } from '../../loader/link/commonjs/commonjs';
import { ModuleRecord } from '../../loader/link/module-record';
import type { Namespace } from '../../loader/link/namespace';
import { RUNNER_AS_IMPORTER } from '../../system/files';

const NAMES =
  'describe xdescribe it xit test suite context specify before after beforeEach afterEach suiteSetup suiteTeardown setup teardown';

/** What importing `mocha` gives: our functions, and for code that drives Mocha itself, the installed package. */
export function createMochaModule(
  functions: Readonly<Record<string, unknown>>,
  namespace: Namespace,
  root: string,
): object {
  const installed = (wanted: string): new (...args: unknown[]) => object => {
    const from = join(root, RUNNER_AS_IMPORTER);
    const path = namespace.locate('mocha', from, 'require');
    if (!path) throw new Error(`${wanted} is not supplied by annot-test. Install mocha to use it.`);
    const record = namespace.records.at(path);
    refuseToWait(
      record.linker.evaluate(record, ModuleRecord.outside(from, 'project', namespace, { exports: {} }), 'require'),
      'mocha',
    );
    return record.required as never;
  };
  const own = Object.assign(
    function Mocha() {},
    Object.fromEntries(NAMES.split(' ').map((name) => [name, functions[name]])),
  );
  const isOwn = (name: string | symbol): boolean =>
    typeof name === 'symbol' || name in own || ['then', 'default', '__esModule'].includes(name);
  return new Proxy(own, {
    get: (_, name) => Reflect.get(isOwn(name) ? own : installed(`Mocha's ${String(name)}`), name) as unknown,
    construct: (_, args: unknown[]) => new (installed('new Mocha()'))(...args),
  });
}
