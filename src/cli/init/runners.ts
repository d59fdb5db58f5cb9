import { resolveSettings } from '../options/settings';
import { Carried } from './carried';
import { carryFromCoverageTool, configuredTool } from './coverage/from-nyc';
import { carryFromJest, hasJestConfig } from './jest/from-jest';
import { hasMochaConfig } from './mocha/config';
import { carryFromMocha } from './mocha/from-mocha';
import type { RunnerName } from './script/calls';
import type { TestCommand } from './script/rewrite';
import { joinGlobalSetups } from './global-setups';
import { hasVitestConfig } from './vitest/config';
import { carryFromVitest } from './vitest/from-vitest';

interface Runner {
  readonly title: string;
  hasConfig(root: string): boolean;
  carry(carried: Carried, args: readonly string[]): Promise<void>;
}

export const RUNNERS: Readonly<Record<RunnerName, Runner>> = {
  jest: { title: 'Jest', hasConfig: hasJestConfig, carry: carryFromJest },
  mocha: { title: 'Mocha', hasConfig: hasMochaConfig, carry: carryFromMocha },
  vitest: { title: 'Vitest', hasConfig: hasVitestConfig, carry: carryFromVitest },
};

export function configuredRunner(root: string): RunnerName | undefined {
  return (Object.keys(RUNNERS) as RunnerName[]).find((name) => RUNNERS[name].hasConfig(root));
}

/** Our options for all that one command tells its runner, Node, and nyc or c8. */
export async function carryCommand(
  { runner, folder, args, launch }: TestCommand,
  isCompiled: boolean,
): Promise<Carried> {
  const { projects } = await resolveSettings({
    root: folder,
    config: false,
    cache: false,
    projects: [{ name: 'init' }],
  });
  const carried = new Carried({ project: projects[0]!, launch, isCompiled });
  await RUNNERS[runner].carry(carried, args);
  // Mocha leaves coverage to another tool, whose settings are wanted for a run with --coverage.
  const tool = launch.coverage?.tool ?? (runner === 'mocha' ? configuredTool(folder) : undefined);
  const isMeasured = carried.options.coverage === true || carried.flags.includes('--coverage');
  if (launch.coverage && !isMeasured) {
    if (carried.options.minCoverage)
      carried.leave(
        `${RUNNERS[runner].title}'s own gate on coverage`,
        `the script measures with ${tool}, whose settings hold`,
      );
    for (const key of ['minCoverage', 'coverageInclude', 'coverageExclude']) delete carried.options[key];
    carried.flags.push('--coverage');
  }
  if (tool) await carryFromCoverageTool(carried, tool, launch.coverage?.args ?? []);
  joinGlobalSetups(carried);
  carried.left.push(...launch.left);
  if (launch.preloads.length > 0 && carried.options.globalSetup)
    carried.remarks.push(
      `${launch.preloads.join(', ')} now runs before each test file. If the global set-up needs it, import it there.`,
    );
  return carried;
}
