// Vitest's files run where Vitest is not installed, so their types have to come from us.
import { join } from 'node:path';
import { isForVitest } from '../../dialects/settings';
import { Manifests } from '../../loader/resolve/manifests';
import type { Tsconfig } from '../../loader/resolve/tsconfig';
import { isTypeScript, readSource } from '../../system/files';
import type { Project } from '../options/project';
import { findInstalled } from './compiler';

const IMPORTS_VITEST = /\bfrom\s*['"]vitest['"]/;

/** What the tsconfig says under `types`, less what only Vitest has. */
export function typesWithoutVitest({ options }: Tsconfig): string[] | undefined {
  return options.types?.filter((name) => !/^vitest(?:\/|$)/.test(name));
}

/** The declaration file to add to a check of these tests, if they need one. */
export function vitestTypesFor(
  { root, worker }: Project,
  tsconfig: Tsconfig | undefined,
  tests: readonly string[],
): string | undefined {
  const listed = tsconfig?.options.types ?? [];
  if (findInstalled('vitest', root) || listed.some((name) => name.startsWith('annot-test/vitest'))) return undefined;
  const manifest = new Manifests().scopeOf(root)?.manifest ?? {};
  const sources = tests
    .filter(isTypeScript)
    .map(readSource)
    .filter((text) => isForVitest(text, worker.dialects.dialect, manifest));
  const hasOtherGlobals = listed.some((name) => /^(?:jest|mocha|annot-test\/globals)$/.test(name));
  const usesGlobals =
    !hasOtherGlobals && sources.some((text) => !IMPORTS_VITEST.test(text) && !text.includes('annot-test'));
  const file = usesGlobals || listed.includes('vitest/globals') ? 'globals.d.ts' : sources.length > 0 && 'index.d.ts';
  return file ? join(__dirname, '../vitest', file) : undefined;
}
