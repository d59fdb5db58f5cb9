import { LINKS, type ModuleShape } from '../output';
import type { ExportReader } from './link-exports';
import type { ImportLinker } from './link-imports';

/** A standard module hands over one function that reads its exported variables, and pauses. */
export function openStandardModule(
  { exports, stars }: ExportReader,
  imports: ImportLinker,
  mayChange: (variable: string) => boolean,
): { header: string; shape: Omit<ModuleShape, 'unlisted' | 'unsure'> } {
  const variables = new Map<string, number>();
  const [locals, indirect]: [ModuleShape['locals'], ModuleShape['indirect']] = [[], []];
  for (const entry of exports) {
    if (entry.link) {
      indirect.push([entry.name, entry.link.index, entry.imported]);
      continue;
    }
    const required = imports.bindings.get(entry.local)?.expression;
    const expression = required ?? entry.local;
    if (!variables.has(expression)) variables.set(expression, variables.size);
    locals.push([entry.name, variables.get(expression)!, !required && !mayChange(entry.local)]);
  }

  const cases = [...variables].map(([expression, index]) => `case ${index}:return ${expression};`).join('');
  const requests = imports.links.map(({ specifier, line, names }) => ({ specifier, line, names }));
  return {
    header: `${cases && `${LINKS}.open(${LINKS}=>{switch(${LINKS}){${cases}}});`}yield;`,
    shape: { requests, locals, indirect, stars: stars.map(({ index }) => index) },
  };
}
