import { parseEnv } from 'node:util';
import { readSource } from '../../system/files';

/** As Node reads them: a later file wins over an earlier one, and the shell over both. */
export function readEnvFiles(paths: readonly string[]): Record<string, string> {
  const entries = paths.flatMap((path) =>
    Object.entries(parseEnv(readSource(path).replaceAll('\r\n', '\n')) as Record<string, string>),
  );
  return Object.fromEntries(entries.filter(([name]) => process.env[name] === undefined));
}
