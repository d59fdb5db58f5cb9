import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { isFile, readSource } from '../../../system/files';

const FILES = ['.env', '.env.local', '.env.test', '.env.test.local'];

/** Vite gives code the variables of these files whose names start with `VITE_`. The shell's values win. */
export function loadEnvFiles(root: string, dependsOn: (path: string) => void): void {
  const paths = FILES.map((name) => join(root, name)).filter(isFile);
  paths.forEach(dependsOn);
  const written = Object.assign({}, ...paths.map((path) => parseEnv(readSource(path)))) as Record<string, string>;
  const expand = (text: string, seen: readonly string[]): string =>
    text.replace(
      /\\\$|\$(?:\{(\w+)(?::?-([^}]*))?\}|([A-Za-z_]\w*))/g,
      (_, braced?: string, otherwise = '', bare?: string) => {
        const name = braced ?? bare;
        if (name === undefined) return '$';
        return (
          process.env[name] ??
          ((!seen.includes(name) && expand(written[name] ?? '', [...seen, name])) || (otherwise as string))
        );
      },
    );
  for (const [name, text] of Object.entries(written))
    if (name.startsWith('VITE_')) process.env[name] ??= expand(text, [name]);
}
