import { findModule } from '../../options/import-module';
import { alsoOff, without, type Carried, type Carrier, type Carriers } from '../carried';
import { COMPILERS } from '../compilers';
import { carryLaunch } from '../from-launch';
import { takenBy } from '../test-files';
import { escapeExpression, textsOf, type Told } from '../told';
import { readSettings, withoutNodeFlags } from './config';
import { includeOf } from './files';
import { carrySharedGlobals, preparingFiles } from './shared-globals';

const DEFAULT_TIMEOUT_MS = 2000;
/** What the files or other settings read, and what only concerns Mocha's own working or output. */
const NEEDLESS =
  /^(?:\$schema|config|opts|package|spec|extension|recursive|ignore|jobs|invert|exit|colors?|diff|inlineDiffs|fullTrace|slow|sort|watch\w*|inspect\w*|compilers|paths|failZero|globals?|allowUncaught|posixExitCodes)$/;

function millisecondsOf(value: unknown): number {
  const [, amount, unit = 'ms'] = /^([\d.]+) *(ms|s|m)?$/.exec(String(value === false ? 0 : value)) ?? [];
  return Number(amount) * { ms: 1, s: 1000, m: 60_000 }[unit as 'ms'];
}

function carriersFor(carried: Carried, told: Told): Carriers {
  const setup: Carrier = (value) => {
    const checksTypes = textsOf(value).some((name) => /^ts-node\/(?:register|esm)$/.test(name));
    if (checksTypes)
      carried.remarks.push(
        'ts-node may have failed a file for a type error. To have types checked here, add --typecheck.',
      );
    return carried.addModules(
      'setup',
      textsOf(value).filter((name) => !COMPILERS.test(name)),
      carried.root,
    );
  };
  const grep = (source: string, flags = ''): string | void =>
    carried.set('grep', `/${told.invert ? `^(?!.*(?:${source}))` : source}/${flags}`);
  const reporterOptions = textsOf(told.reporterOption).flatMap((list) => list.split(','));
  const isXml = /^(?:xunit|mocha-junit-reporter)$/.test(String(told.reporter));
  const isOutput = (option: string): boolean => isXml && /^(?:output|mochaFile)=/.test(option);
  return {
    require: setup,
    import: setup,
    file: setup,
    project: carried.as('tsconfig'),
    typeCheck: carried.as('typecheck'),
    timeout: alsoOff(carried.as('timeout', millisecondsOf)),
    retries: carried.as('retry', Number),
    bail: carried.as('bail'),
    parallel: carried.as('workers', () => (told.jobs === undefined ? undefined : Math.max(1, Number(told.jobs)))),
    grep(value) {
      const [, source = String(value), flags] = /^\/(.*)\/([gimy]*)$/s.exec(String(value)) ?? [];
      return grep(source, flags?.replace(/[gy]/g, ''));
    },
    fgrep: (value) => grep(escapeExpression(String(value))),
    reporter(value) {
      if (isXml)
        return carried.set('junit', reporterOptions.find(isOutput)?.replace(/^\w+=/, '') ?? 'test-results.xml');
      if (value === 'dot' || value === 'tap') return carried.set('reporter', value);
      if (value !== 'spec') return `${String(value)} does not run; choose among ours with \`reporter\``;
    },
    reporterOption: () =>
      reporterOptions
        .filter((option) => !isOutput(option))
        .map((option) => `ours take no ${option}`)
        .join('; '),
    ui: (value) =>
      /^(?:bdd|tdd)$|testdeck|mocha-typescript/.test(String(value))
        ? undefined
        : `only bdd and tdd are supported, not ${String(value)}`,
    ...without('forbidOnly', '`.only` fails the run on CI, and nowhere else'),
    ...without('checkLeaks forbidPending asyncOnly delay dryRun passOnFailingTestSuite'),
  };
}

export async function carryFromMocha(carried: Carried, args: readonly string[]): Promise<void> {
  const [told, nodeFlags] = withoutNodeFlags(await readSettings(carried, args));
  const [include, exclude] = [includeOf(carried, told), textsOf(told.ignore)];
  const paths = takenBy(carried, include, exclude);
  const preparing = preparingFiles(carried, paths);
  const file = [...textsOf(told.file), ...preparing];
  carried.set('dialect', 'mocha');
  carried.set('include', include);
  carried.set('exclude', [...exclude, ...preparing.map((path) => carried.pathTo(path))]);
  carried.context.launch.addNodeFlags(nodeFlags);
  carryLaunch(carried);
  carried.carry({ timeout: DEFAULT_TIMEOUT_MS, ...told, file }, carriersFor(carried, told), NEEDLESS);
  if (told.parallel) return;
  const setup = textsOf(carried.options.setup).flatMap((name) => findModule(name, carried.root) ?? []);
  carrySharedGlobals(
    carried,
    paths.filter((path) => !preparing.includes(path)),
    setup,
  );
  carried.set('workers', 1);
  carried.remarks.push(
    'Mocha ran one file at a time. If the files share no port or database, remove "workers" to use every core.',
  );
}
