import type { Config, RunOptions } from '../cli/options/config';
import type { RunResult } from '../cli/commands/run';
import { createLoaderWith } from '../loader/create-loader';
import type { Loader, LoaderOptions } from '../loader/loader-options';
import { providedModules } from '../system/provided';

export type { Reporter, ReporterContext, ReporterFactory } from '../../reporters/reporter';
export type { Config, CoverageThresholds, ProjectConfig, RunOptions } from '../cli/options/config';
export type { RunResult } from '../cli/commands/run';
export type { ErrorInfo, Notice, RunEvent, SourceLocation, StackFrame } from '../events/events';
export type { TestInfo, TestResult, TestStatus, Totals, UseCaseResult } from '../events/events';
export type { CoveredFile, OutlineItem } from '../events/events';
export type { Loader, LoaderOptions } from '../loader/loader-options';
export type { ModuleFilter } from '../loader/module-filter';
export type { Transform } from '../loader/transform';

/**
 * Types the default export of `annot-test.config.ts`.
 *
 * @example
 * export default defineConfig({ timeout: 10_000, setup: './test/setup.ts' });
 */
export function defineConfig(config: Config): Config {
  return config;
}

/**
 * Does what the CLI does, and returns the result in place of exiting. A bad option gives exit code 2, not a throw.
 *
 * @example
 * const { exitCode, totals } = await run({ files: ['test/unit'], tag: 'fast', junit: 'reports/junit.xml' });
 */
export function run(options: RunOptions = {}): Promise<RunResult> {
  // A configuration file imports this module too, and should not pay for the whole runner.
  return (require('../cli/main') as typeof import('../cli/main')).runWithResult(options);
}

/**
 * Makes a namespace of modules, like a Java class loader: each has its own copy of the project files that it loads.
 *
 * @example
 * const plugin = await createLoader({ allow: ['plugins/**'] }).load<Plugin>('./plugins/greeter.ts');
 */
export function createLoader(options: LoaderOptions = {}): Loader {
  return createLoaderWith(providedModules, options);
}
