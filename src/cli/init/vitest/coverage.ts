import { resolve } from 'node:path';
import { COVERAGE_MEASURES } from '../../options/rules';
import { without, type Carried, type Carriers } from '../carried';
import { addGate, addReporters, ALL_COVERED, limitsIn, remarkOnUnloadedFiles } from '../coverage/options';
import { textsOf, toldIn, type Told } from '../told';
import { versionOf } from './config';

const NEEDLESS =
  /^(?:all|clean\w*|reportOnFailure|skipFull|watermarks|processingConcurrency|excludeAfterRemap|experimentalAstAwareRemapping|ignoreEmptyLines|htmlDir|extension|100|perFile|lines|statements|functions|branches)$/;

function carryThresholds(carried: Carried, { autoUpdate, perFile, ...thresholds }: Told, root: string): string | void {
  const limitsOf = (told: Told): Told => {
    const limits = told[100] ? ALL_COVERED : limitsIn(told);
    return { ...limits, ...((perFile || told.perFile) && Object.keys(limits).length > 0 ? { perFile: true } : {}) };
  };
  const globs = Object.keys(thresholds).filter(
    (key) =>
      key !== '100' &&
      Object.keys(limitsOf(toldIn(thresholds[key]))).length > 0 &&
      !COVERAGE_MEASURES.some((measure) => measure === key),
  );
  const gate = {
    ...limitsOf(thresholds),
    ...Object.fromEntries(globs.map((glob) => [carried.globFrom(root, glob), limitsOf(toldIn(thresholds[glob]))])),
  };
  return addGate(carried, gate) ?? (autoUpdate ? 'autoUpdate does not raise them here' : undefined);
}

/** `root` is Vitest's, where its globs start. */
export function carryCoverage(carried: Carried, told: Told, root: string): void {
  const moved = (glob: string): string => carried.globFrom(root, glob);
  const version = versionOf(carried.root);
  const carriers: Carriers = {
    enabled: carried.as('coverage'),
    provider(value) {
      // Since Vitest 4, V8's counts are put in Istanbul's terms. Our v8 counts as c8 does, which would loosen a gate.
      if (value === 'v8' && version < 4 && !told.experimentalAstAwareRemapping)
        return carried.set('coverageProvider', 'v8');
      if (value !== 'v8' && value !== 'istanbul')
        return value === 'c8' ? carried.set('coverageProvider', 'v8') : 'the providers are istanbul and v8';
    },
    include: carried.as('coverageInclude', (value) => textsOf(value).map(moved)),
    exclude: (value) =>
      carried.add(
        'coverageExclude',
        textsOf(value)
          .filter((glob) => !/^(?:\*\*\/)?node_modules\b/.test(glob))
          .map(moved),
      ),
    reporter: (value) => addReporters(carried, value),
    reportsDirectory: carried.as('coverageDir', (folder) => carried.pathTo(resolve(root, String(folder)))),
    thresholds: (value) => carryThresholds(carried, value as Told, root),
    ...without('allowExternal ignoreClassMethods changed'),
  };
  // Before Vitest 1, the limits stood beside the other options.
  const early = { ...limitsIn(told), 100: told[100], perFile: told.perFile };
  carried.carry(
    { provider: 'v8', ...told, thresholds: { ...early, ...toldIn(told.thresholds) } },
    carriers,
    NEEDLESS,
    'coverage.',
  );
  if (version < 4 ? told.all === false : !told.include) remarkOnUnloadedFiles(carried, 'Vitest');
}
