// At the top of a workspace, each package is taken over by itself, and one run there stands for all their scripts.
import { join } from 'node:path';
import { projectPath } from '../../system/paths';
import { messageOf } from '../exit-codes';
import { codeBelow, DEFAULT_TEST_NAME, OUTPUT_FOLDERS } from '../files/project-files';
import { loadProjectConfig } from '../options/config-file';
import { packageNameOf, workspacePackagesOf } from '../projects/workspace';
import { Changes } from './changes';
import { configuredRunner } from './runners';
import { foreignTestScriptIn, oldScriptsIn } from './script/names';
import type { Rewriter } from './script/rewrite';
import { unquote } from './script/shell';
import { CONFIG_NAME, shown } from './suites';
import { takeOver } from './take-over';
import { textsOf, toldIn, type Told } from './told';

/** A run has one value of each, so the top needs them too. */
const OF_THE_RUN = ['workers', 'coverageProvider'];

const hasConfig = async (folder: string): Promise<boolean> =>
  (await loadProjectConfig(folder, process.cwd(), undefined)) !== undefined;

/** The files of `dotenv -e FILE --`, of which the first wins. */
function envFilesOf([program, ...args]: readonly string[]): string[] | undefined {
  if (program !== 'dotenv' || !/^(?:-e \S+ ?)*(?:--)?$/.test(args.join(' '))) return undefined;
  const files = args.filter((_, index) => args[index - 1] === '-e').map(unquote);
  return files.length > 0 ? files.reverse() : ['.env'];
}

/** A run at the top reads only the configuration, so that gets what it can of the script. Gives the rest. */
function moveScriptInto(options: Told, { commands: [first, ...more], kept }: Rewriter): string[] {
  if (!first) return kept;
  const { launch, flags = [] } = first;
  const { NODE_OPTIONS: nodeOptions, ...variables } = launch.variables;
  const envFiles = launch.wrappers.flatMap((words) => envFilesOf(words) ?? []);
  if (Object.keys(variables).length > 0) options.env = { ...variables, ...toldIn(options.env) };
  if (envFiles.length > 0) options.envFile = [...envFiles, ...textsOf(options.envFile)];
  if (flags.includes('--coverage') && options.minCoverage) options.coverage = true;
  return [
    ...kept,
    ...launch.computedAssignments,
    ...(nodeOptions ? [`NODE_OPTIONS=${nodeOptions}`] : []),
    ...launch.nodeFlags,
    ...launch.wrappers.filter((words) => !envFilesOf(words)).map((words) => words.join(' ')),
    flags.filter((flag) => flag !== '--coverage').join(' '),
    ...more.map((command) => ['annot-test', ...command.flags!].join(' ')),
  ].filter(Boolean);
}

/** Says whether a run at the top can take the package's tests. */
async function takeOverPackage(folder: string, changes: Changes, isRunFromTop: boolean): Promise<boolean> {
  const test = foreignTestScriptIn(folder);
  // Then its configuration only serves the top's run.
  if (!isRunFromTop && test === undefined) return true;
  const [isConfigured, where] = [await hasConfig(folder), ` of ${shown(folder)}`];
  if (oldScriptsIn(folder).length === 0 && !configuredRunner(folder)) {
    const hasTests = [...codeBelow(folder, OUTPUT_FOLDERS)].some((file) => DEFAULT_TEST_NAME.test(file));
    if (isConfigured || test === undefined) return true;
    if (isRunFromTop)
      changes.list(
        [`${test}: init finds no start of Jest, Mocha or Vitest in it, so a run at the top leaves the package out`],
        ` the "test" script${where}`,
      );
    return !hasTests;
  }
  const own = new Changes();
  try {
    const rewriter = await takeOver(folder, own, isConfigured);
    const options = own.configs.get(join(folder, CONFIG_NAME));
    const rest = rewriter && options && isRunFromTop ? moveScriptInto(options, rewriter) : [];
    own.list(
      rest.map((text) => `${text}: only the package's own script does this`),
      ` to a run at the top, from the script${where}`,
    );
    changes.include(own);
    return true;
  } catch (error) {
    changes.say(
      `Could not carry over ${shown(folder)}${isRunFromTop ? ', so a run at the top leaves it out' : ''}. ${messageOf(error)}`,
    );
    return false;
  }
}

export async function takeOverAll(root: string, changes: Changes, isConfigured: boolean): Promise<void> {
  const top = await takeOver(root, changes, isConfigured);
  const topPath = join(root, CONFIG_NAME);
  const options = changes.configs.get(topPath) ?? {};
  const hasOwnRun = options.projects !== undefined || (top?.runsPackages === false && changes.configs.has(topPath));
  const [packages, leftOut] = [workspacePackagesOf(root), [] as string[]];
  for (const folder of packages.filter((one) => !changes.configs.has(join(one, CONFIG_NAME))))
    if (!(await takeOverPackage(folder, changes, !hasOwnRun))) leftOut.push(projectPath(root, folder));

  const ofPackages = packages
    .map((folder) => changes.configs.get(join(folder, CONFIG_NAME)))
    .filter((one) => one !== undefined);
  if (hasOwnRun) {
    if (top?.runsPackages)
      changes.list(["the packages' own tests: a run at the top takes only its `projects`; add their folders there"]);
    // The old script ran every file under the top's settings, whatever a package has for itself.
    if (ofPackages.length > 0) options.projects ??= [{ name: packageNameOf(root) }];
    return;
  }
  const added: Told = leftOut.length > 0 ? { exclude: [...textsOf(options.exclude), ...leftOut] } : {};
  for (const key of OF_THE_RUN) {
    const values = ofPackages.map((one) => one[key]).filter((value) => value !== undefined);
    const isShared =
      key === 'workers'
        ? values.includes(1)
        : values.length === ofPackages.filter((one) => one.minCoverage || one[key]).length;
    if (values.length > 0 && isShared && options[key] === undefined) added[key] = key === 'workers' ? 1 : values[0];
  }
  if (Object.keys(added).length === 0) return;
  if (isConfigured) changes.say(`For a run at the top, add this to its configuration: ${JSON.stringify(added)}`);
  else {
    changes.configs.set(topPath, { ...options, ...added });
    changes.say(`Gave ${CONFIG_NAME} what a run at the top needs for the packages: ${Object.keys(added).join(', ')}`);
  }
}
