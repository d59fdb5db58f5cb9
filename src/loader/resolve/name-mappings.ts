import { basename } from 'node:path';
import { RUNNER_AS_IMPORTER } from '../../system/files';
import { codedError } from '../load-error';
import type { RequestKind, Resolver } from './resolver';

/** A pattern of specifiers, and the modules to try in their place. `$1` stands for the pattern's first group. */
export type NameMapping = readonly [pattern: string, targets: readonly string[]];

/** Jest's `moduleNameMapper`: the first pattern that matches decides, whoever imports. */
export function createNameMapper(
  mappings: readonly NameMapping[],
  resolver: () => Resolver,
): ((specifier: string, importer: string, kind: RequestKind) => string | undefined) | undefined {
  if (mappings.length === 0) return undefined;
  const compiled = mappings.map(([pattern, targets]) => [new RegExp(pattern), targets] as const);
  return (specifier, importer, kind) => {
    if (basename(importer) === RUNNER_AS_IMPORTER) return undefined;
    for (const [pattern, targets] of compiled) {
      const groups = pattern.exec(specifier);
      if (!groups) continue;
      const names = targets.map((target) => target.replace(/\$(\d+)/g, (_, index) => groups[Number(index)] ?? ''));
      for (const name of names) {
        const path = resolver().resolve(name, importer, kind);
        if (path !== undefined) return path;
      }
      const message = `Cannot find module '${specifier}' from ${importer}: ${pattern} maps it to ${names.join(' or ')}. Check 'moduleNameMapper'.`;
      throw codedError(kind === 'require' ? 'MODULE_NOT_FOUND' : 'ERR_MODULE_NOT_FOUND', message);
    }
    return undefined;
  };
}
