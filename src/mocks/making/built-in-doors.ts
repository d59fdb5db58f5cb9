// Some of Node's modules can be reached in two ways: `node:fs/promises` is also the `promises` of `node:fs`.
import { isBuiltin } from 'node:module';

/** The exports of a built-in module, whether or not the project has imported it yet. */
export function builtInExports(specifier: string): Record<string, unknown> | undefined {
  return isBuiltin(specifier) ? (require(specifier) as Record<string, unknown>) : undefined;
}

/** For `node:fs/promises`: the exports of `node:fs`, and the name `promises`. */
export function outerDoorOf(specifier: string): { holder: object; name: string } | undefined {
  const [outer, name] = specifier.split('/') as [string, string?];
  const holder = name && isBuiltin(specifier) ? builtInExports(outer) : undefined;
  return holder && holder[name!] === builtInExports(specifier) ? { holder, name: name! } : undefined;
}

/** For `node:fs` and `promises`: the specifier `node:fs/promises`. */
export function innerDoorOf(specifier: string, name: string): string | undefined {
  return outerDoorOf(`${specifier}/${name}`) && `${specifier}/${name}`;
}
