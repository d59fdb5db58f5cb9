import { Globs } from '../files/globs';
import type { Layer } from './layers';
import { COVERAGE_MEASURES, isObject, type CoverageLimits } from './rules';

export interface Gate {
  /** Without one, the gate is for all files. */
  readonly glob?: { readonly written: string; readonly files: Globs };
  readonly limits: CoverageLimits;
}

/** The gates of `minCoverage`. The first layer wins, but only for the keys that it has. */
export function readGates(layers: readonly Layer[]): Gate[] {
  const overall: Record<string, unknown> = {};
  const byGlob = new Map<string, Gate>();
  for (const { values, base } of layers.toReversed()) {
    const given = typeof values.minCoverage === 'number' ? { lines: values.minCoverage } : values.minCoverage;
    for (const [key, value] of Object.entries(given ?? {})) {
      if (isObject(value)) byGlob.set(key, { glob: { written: key, files: new Globs(base, [key]) }, limits: value });
      else if (value !== undefined) overall[key] = value;
    }
  }
  const { perFile } = overall as CoverageLimits;
  return [
    ...(COVERAGE_MEASURES.some((measure) => measure in overall) ? [{ limits: overall }] : []),
    ...Array.from(byGlob.values(), ({ glob, limits }) => ({
      glob,
      limits: { ...limits, perFile: limits.perFile ?? perFile },
    })),
  ];
}
