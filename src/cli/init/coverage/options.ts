// What all tools for coverage have in common.
import { COVERAGE_MEASURES } from '../../options/rules';
import { OPTIONS } from '../../options/table';
import type { Carried } from '../carried';
import { toldIn, type Told } from '../told';

export function limitsIn(told: Told): Record<string, number> {
  const given = COVERAGE_MEASURES.filter((measure) => told[measure] !== undefined);
  return Object.fromEntries(given.map((measure) => [measure, Number(told[measure])]));
}

export const ALL_COVERED = Object.fromEntries(COVERAGE_MEASURES.map((measure) => [measure, 100]));

/** Where two tools draw a gate, the stricter holds. */
export function addGate(carried: Carried, gate: Told): string | void {
  const earlier = toldIn(carried.options.minCoverage);
  const stricter = Object.entries(limitsIn(earlier)).filter(([measure, least]) => least > Number(gate[measure]));
  if (Object.keys(gate).length > 0)
    return carried.set('minCoverage', { ...earlier, ...gate, ...Object.fromEntries(stricter) });
}

/** Each is a name, or a name and its options. */
export function addReporters(carried: Carried, value: unknown): string | void {
  const entries = [value].flat().map((entry) => [entry].flat());
  const names = entries.map(([name]) => String(name));
  const unknown = names.filter((name) => OPTIONS.coverageReporter!.rule(name));
  const withOptions = names.filter((_, index) => Object.keys(toldIn(entries[index]![1])).length > 0);
  carried.add(
    'coverageReporter',
    names.filter((name) => !unknown.includes(name)),
  );
  return [
    ...unknown.map((name) => `there is no reporter ${name}`),
    ...withOptions.map((name) => `the reporter ${name} takes no options`),
  ].join('; ');
}

export function remarkOnUnloadedFiles(carried: Carried, tool: string): void {
  if (carried.options.minCoverage === undefined) return;
  carried.remarks.push(
    `${tool} counted only the files that tests load. Here the others count too, at 0%; \`coverageExclude\` leaves them out.`,
  );
}
