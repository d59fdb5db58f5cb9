// The variables that a configuration sets. Those of the shell or of a .env file may be secrets, and are never copied.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { isFile, readSource } from '../../system/files';
import { replaceMember } from '../../system/patches';

export type Variables = Record<string, string>;

/** Lends `work` a copy of the environment, and tells what it has set there. */
export async function watchingVariables<Result>(
  more: Variables,
  work: () => Promise<Result>,
): Promise<[Result, Variables]> {
  const written: Variables = {};
  const watched = new Proxy(
    { ...process.env, ...more },
    {
      set: (copy, name: string, value: unknown) => Reflect.set(copy, name, (written[name] = String(value))),
    },
  );
  const unpatch = replaceMember(process, 'env', watched);
  try {
    return [await work(), written];
  } finally {
    unpatch();
  }
}

export function variablesIn(path: string): Variables {
  return parseEnv(readSource(path).replaceAll('\r\n', '\n')) as Variables;
}

function envFilesIn(folder: string): { name: string; variables: Variables }[] {
  // The most particular name comes last, and so wins.
  return readdirSync(folder)
    .filter((name) => /^\.env|\.env$/.test(name) && !/example|sample|template/.test(name) && isFile(join(folder, name)))
    .sort((a, b) => a.length - b.length)
    .map((name) => ({ name, variables: variablesIn(join(folder, name)) }));
}

/** Parts the variables into those that `source` spells out or computes, and the .env files that give the others. */
export function byOrigin(variables: Variables, source: string, folder: string): { own: Variables; files: string[] } {
  const candidates = envFilesIn(folder);
  const [own, files] = [{} as Variables, new Set<string>()];
  for (const [name, value] of Object.entries(variables)) {
    const isSpelled =
      source.includes(name) && new RegExp(`${name.replace(/\W/g, '.')}\\W*[:=]\\s*['"\`\\d]`).test(source);
    const holders = candidates.filter((file) => file.variables[name] === value);
    const file = holders.find((one) => source.includes(one.name) && one.name !== '.env') ?? holders[0];
    if (!isSpelled && file) files.add(file.name);
    else if (isSpelled || process.env[name] !== value) own[name] = value;
  }
  return {
    own,
    files: candidates
      .map(({ name }) => name)
      .filter((name) => files.has(name))
      .map((name) => join(folder, name)),
  };
}

/** The variables by which a configuration may give something else another time. */
export function variablesReadBy(source: string): string[] {
  return [
    ...new Set([...source.matchAll(/\bprocess\.env\.(\w+)\b(?!\s*(?:\?\?|\|\|)?=[^=])/g)].map(([, name]) => name!)),
  ];
}

/** The variable of the shell or of a .env file from which `source` has taken a text, if it has. */
export function variableBehind(text: unknown, source: string, folder: string): string | undefined {
  if (typeof text !== 'string' || source.includes(text)) return undefined;
  const all = [process.env, ...envFilesIn(folder).map(({ variables }) => variables)].flatMap((one) =>
    Object.entries(one),
  );
  return all.find(
    ([name, value]) => value === text && new RegExp(`[.'"]${name.replace(/\W/g, '.')}\\b`).test(source),
  )?.[0];
}
