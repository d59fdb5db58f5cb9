import { join } from 'node:path';
import { placesOf } from '../../loader/resolve/installed';
import { readManifest } from '../../loader/resolve/manifests';
import { RUNNER_AS_IMPORTER } from '../../system/files';

export function findInstalled(name: string, root: string): string | undefined {
  return [...placesOf(name, join(root, RUNNER_AS_IMPORTER))].find(readManifest);
}

/** The names under which the project has installed TypeScript, as in `"ts7": "npm:typescript@7"`. */
function aliasesIn(root: string): string[] {
  const { dependencies, devDependencies } = readManifest(root) ?? {};
  return Object.entries({ ...(dependencies as object), ...(devDependencies as object) }).flatMap(([name, wanted]) =>
    /^npm:(?:typescript|@typescript\/typescript\d+)(?:@|$)/.test(String(wanted)) ? name : [],
  );
}

function commandsOf(folder: string | undefined): { name: string; script: string }[] {
  const commands = Object.entries(Object(folder && readManifest(folder)!.bin) as Record<string, string>);
  return commands.map(([name, script]) => ({ name, script: join(folder!, script) }));
}

/** The script that `tsc` is in the project, or else its `tsc6` or the like, or else our own. */
export function findCompiler(root: string): string {
  const own = ['typescript', ...aliasesIn(root)].flatMap((name) => commandsOf(findInstalled(name, root)));
  const commands = [
    ...own.filter(({ name }) => name === 'tsc'),
    ...own,
    ...commandsOf(findInstalled('typescript', __dirname)),
  ];
  return commands.find(({ name }) => /^tsc\d*$/.test(name))!.script;
}
