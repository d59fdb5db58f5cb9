import { replaceMember } from '../../system/patches';
import { mappedScripts } from '../cache/compiled-module';

function describeFrame(site: NodeJS.CallSite): string {
  const text = `\n    at ${String(site)}`;
  const file = site.getFileName();
  const script = file ? mappedScripts.get(file) : undefined;
  if (!script) return text;
  const [line, column] = [site.getLineNumber() ?? 1, site.getColumnNumber() ?? 1];
  const original = script.map.originalPosition(line, column);
  if (!original) return '';
  // Compilers call a class `_Name` where its body refers to it, and number a name that shadows another.
  const asWritten = (name: string): string =>
    [name, name.slice(1), name.replace(/_?\d+$/, '')].find((form) => script.source.includes(form)) ?? name;
  return text
    .replace(`${file}:${line}:${column}`, () => `${file}:${original.line}:${original.column}`)
    .replace(/(?<=^\s+at (?:async |new )?)(?:_[A-Za-z][\w$]*|[A-Za-z][\w$]*\d)(?=[. ])/, asWritten);
}

let installed = false;

/** Makes `error.stack` show original lines. V8 calls this only when a stack is read, so maps are read only then. */
export function mapStackTraces(): void {
  if (installed) return;
  installed = true;
  const previous = Error.prepareStackTrace as typeof Error.prepareStackTrace | undefined;
  const describeError = Error.prototype.toString;
  replaceMember(Error, 'prepareStackTrace', (error: Error, sites: NodeJS.CallSite[]): unknown => {
    const isOurs = sites.some((site) => mappedScripts.has(site.getFileName() ?? ''));
    if (previous && !isOurs) return previous(error, sites);
    const heading = previous ? String(previous(error, [])).trimEnd() : describeError.call(error);
    return heading + sites.map(describeFrame).join('');
  });
}
