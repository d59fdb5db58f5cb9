import { isAbsolute, resolve } from 'node:path';
import { isFile, isInPackage } from '../../system/files';
import { projectPath } from '../../system/paths';
import type { Config } from '../options/config';
import { findModule } from '../options/import-module';
import { OPTIONS } from '../options/table';
import type { Told } from './told';

/** Carries one setting, or gives the reason why it cannot. */
export type Carrier = (value: unknown, key: string) => string | void;

/** Packages that compile or map TypeScript, which the runner does itself. */
export const COMPILERS =
  /(?:^|node_modules\/)(?:ts-node|tsx|ts-jest|ts-mocha|babel-(?:jest|register|core)|@babel\/register|@swc(?:-node)?\/(?:jest|register)|esbuild-(?:jest|register|runner)|jest-esbuild|sucrase|@sucrase\/jest-plugin|esm|tsconfig-paths|source-map-support)(?:\/|$)/;

/** Our options as far as they are known, and what had no place among them. */
export class Carried {
  readonly options: Told = {};
  readonly left: string[] = [];
  readonly remarks: string[] = [];
  /** The files and scripts that were read. */
  readonly sources: string[] = [];

  constructor(readonly root: string) {}

  /** A value that our option would refuse is left out, so that the configuration always opens. */
  set(key: keyof Config, value: unknown): string | void {
    if (value === undefined || (Array.isArray(value) && value.length === 0)) return;
    const fault = OPTIONS[key]!.rule(value);
    if (fault) return `our option '${key}' ${fault.replace(/\.$/, '')}`;
    this.options[key] = value;
  }

  /** Adds to a list of modules, which are paths from `base` or packages. */
  addModules(key: keyof Config, names: readonly string[], base: string): string | void {
    const missing = names.filter((name) => findModule(name, base) === undefined);
    const written = names.flatMap((name) => {
      const found = findModule(name, base);
      if (found === undefined) return [];
      const isPath = isAbsolute(name) || name.startsWith('.') || isFile(resolve(base, name)) || !isInPackage(found);
      return isPath ? `./${projectPath(this.root, found)}`.replace(/^\.\/\.\./, '..') : name;
    });
    this.set(key, [...new Set([...((this.options[key] as string[] | undefined) ?? []), ...written])]);
    if (missing.length > 0) return `${missing.join(', ')} cannot be found`;
  }

  /** In the order of `carriers`. A setting that is off, or that `needless` matches, needs none. */
  carry(told: Told, carriers: Record<string, Carrier>, needless: RegExp): void {
    const isOff = (value: unknown): boolean =>
      value === undefined || value === null || value === false || /^(?:\[\]|\{\})$/.test(JSON.stringify(value) ?? '');
    for (const key of new Set([...Object.keys(carriers), ...Object.keys(told)])) {
      if (isOff(told[key]) || needless.test(key)) continue;
      const reason = Object.hasOwn(carriers, key) ? carriers[key]!(told[key], key) : 'there is no such option here';
      if (reason) this.left.push(`${key}: ${reason}`);
    }
  }

  setThresholds(measures: Told): string | void {
    const given = Object.entries(measures).filter(([, least]) => least !== undefined);
    const percentages = given.filter(([, least]) => Number(least) >= 0).map(([key, least]) => [key, Number(least)]);
    const fault = percentages.length > 0 ? this.set('minCoverage', Object.fromEntries(percentages)) : undefined;
    return fault ?? (percentages.length < given.length ? 'a threshold can only be a percentage' : undefined);
  }

  setCoverageReporters(names: readonly string[]): string | void {
    const unknown = names.filter((name) => OPTIONS.coverageReporter!.rule(name));
    this.set(
      'coverageReporter',
      names.filter((name) => !unknown.includes(name)),
    );
    if (unknown.length > 0) return `there is no reporter ${unknown.join(', ')}`;
  }
}
