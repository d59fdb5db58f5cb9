// The parts of Node's CommonJS loader that have no documentation.
import Module from 'node:module';
import { replaceMember } from '../patches';
import { NodeLacks } from './bindings';

type Load = (request: string, parent: { filename?: string } | undefined, ...rest: unknown[]) => unknown;
type Compile = (this: NodeJS.Module, source: string, path: string, ...rest: unknown[]) => unknown;

const internals = Module as unknown as {
  _cache?: Record<string, { exports: unknown } | undefined>;
  _load?: Load;
  _resolveFilename?: (request: string, parent: unknown, isMain: boolean, options: unknown) => string;
  prototype: { _compile?: Compile };
};

export function cachedByNode(path: string): { exports: unknown } | undefined {
  return internals._cache?.[path];
}

export function resolveByNode(request: string, parent: unknown, options: unknown): string {
  if (!internals._resolveFilename) throw new NodeLacks(`${request} cannot be resolved`, 'its resolver is out of reach');
  return internals._resolveFilename(request, parent, false, options);
}

/** Takes every `require`. Returns whether this Node lets us. */
export function takeOverLoading(wrap: (load: Load) => Load): boolean {
  const { _load: nodeLoad } = internals;
  if (!nodeLoad) return false;
  const load = wrap(nodeLoad.bind(internals));
  let isMet = false;
  const unpatch = replaceMember(internals, '_load', () => (isMet = true));
  require('node:path');
  unpatch();
  replaceMember(internals, '_load', load);
  return isMet;
}

/** Only a shortcut rests on this, so nothing is lost where it has no effect. */
export function takeOverCompiling(wrap: (compile: Compile) => Compile): void {
  const { prototype } = internals;
  if (prototype._compile) replaceMember(prototype, '_compile', wrap(prototype._compile));
}
