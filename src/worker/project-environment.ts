import type { WorkerConfig } from './channel/messages';

const { env } = process;
const atStart = { ...env };

function setVariables(values: Record<string, string | null | undefined>): void {
  for (const [name, value] of Object.entries(values)) {
    if (value === undefined || value === null) delete env[name];
    else if (env[name] !== value) env[name] = value;
  }
}

/** Gives the process a project's working folder and variables, and none of the project that it ran before. */
export function enterProject(config: WorkerConfig, earlier: WorkerConfig | undefined): void {
  process.chdir(config.workingFolder);
  if (earlier?.project === config.project && JSON.stringify(earlier.env) === JSON.stringify(config.env)) return;
  if (earlier) setVariables({ ...Object.fromEntries(Object.keys(env).map((name) => [name, undefined])), ...atStart });
  setVariables(config.env);
}
