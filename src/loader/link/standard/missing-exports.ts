import type { ModuleShape } from '../../compile/output';
import { errorAt } from '../../load-error';
import type { ModuleRecord } from '../module-record';
import type { ExportNames } from './export-names';

function namesTakenBy(shape: ModuleShape, request: number): string[] {
  const passedOn = shape.indirect.flatMap(([, from, imported]) =>
    from === request && imported !== '*' ? imported : [],
  );
  return [...shape.requests[request]!.names, ...passedOn].filter((name) => !shape.unsure.includes(name));
}

function refuse(importer: ModuleRecord, shape: ModuleShape, request: number, fault: string): never {
  const { specifier, line } = shape.requests[request]!;
  const error = new SyntaxError(`The requested module '${specifier}' ${fault}`);
  const place = importer.placeOf(line);
  throw place ? errorAt(error, place) : error;
}

const lacks = (name: string): string => `does not provide an export named '${name}'`;

/** Throws for an imported name that does not exist, as Node does before it runs anything. */
export function checkImportedNames(importer: ModuleRecord, shape: ModuleShape, names: ExportNames): void {
  names.links.forEach(({ record }, request) => {
    for (const name of namesTakenBy(shape, request)) {
      const origin = names.originBehind(record, name);
      if (origin === 'ambiguous')
        refuse(importer, shape, request, `contains conflicting star exports for name '${name}'`);
      const hint = record.standard ? '' : `. It is CommonJS: import its default, and take '${name}' from that.`;
      if (!origin) refuse(importer, shape, request, lacks(name) + hint);
    }
  });
}

/** The same for a module whose names show only now that it has run. */
export function checkLateNames(
  importer: ModuleRecord,
  shape: ModuleShape,
  request: number,
  source: ModuleRecord,
): void {
  const isListed = source.compiled
    ? source.compiled.output.summary.kind === 'lenient'
    : source.path.startsWith('node:');
  if (source.state !== 'done' || source.supply || !(isListed || source.owner === 'provided')) return;
  for (const name of namesTakenBy(shape, request))
    if (name !== 'default' && !(name in Object(source.module.exports))) refuse(importer, shape, request, lacks(name));
}
