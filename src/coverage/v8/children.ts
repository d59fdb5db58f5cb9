// What Node's own `NODE_V8_COVERAGE` has written for the processes and threads that tests started.
import { readdirSync, readFileSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { unchanged } from '../../loader/compile/backends/unchanged';
import type { MapParts } from '../../loader/compile/output';
import { isInPackage } from '../../system/files';
import { addCounts, type FunctionCounts } from './add-counts';
import type { CompiledScript } from './original-counts';

interface CachedMap {
  lineLengths?: number[];
  data?: { sources?: string[]; sourcesContent?: (string | null)[]; mappings?: string } | null;
}

interface Saved {
  result?: { url: string; functions: FunctionCounts[] }[];
  'source-map-cache'?: Record<string, CachedMap | undefined>;
}

interface ChildScript {
  readonly path: string;
  readonly length: number;
  readonly map?: CachedMap;
  functions: FunctionCounts[];
}

export interface CountedScript {
  readonly script: CompiledScript;
  readonly functions: FunctionCounts[];
}

function pathOf(url: string): string {
  return url.startsWith('file:///') ? fileURLToPath(url) : url;
}

function readSaved(file: string): Saved {
  try {
    return JSON.parse(readFileSync(file, 'utf8')) as Saved;
  } catch {
    // The child was killed while it wrote.
    return {};
  }
}

function shifted(functions: readonly FunctionCounts[], by: number): FunctionCounts[] {
  return functions.map((counts) => ({
    ...counts,
    ranges: counts.ranges.map(({ startOffset, endOffset, count }) => ({
      startOffset: startOffset + by,
      endOffset: endOffset + by,
      count,
    })),
  }));
}

/** Gives the script the shape of one that our loader has wrapped, with one more line at its start. */
function asWrapped(code: string, source: string, mappings: string, functions: FunctionCounts[]): CountedScript {
  const header = '(function(){\n';
  const wrapped = `${header}${code}\n})`;
  const mapJson = JSON.stringify({ mappings, sourceShifts: [], outputShifts: [] } satisfies MapParts);
  const moved = shifted(functions, header.length);
  Object.assign(moved[0]!.ranges[0]!, { startOffset: 0, endOffset: wrapped.length });
  return { script: { code: wrapped, source, mapJson }, functions: moved };
}

/** For code that some other tool has compiled. Node keeps only the lengths of its lines. */
function throughMap({ map, functions }: ChildScript, path: string, source: string): CountedScript | undefined {
  const { sources, sourcesContent, mappings } = map!.data!;
  const index = sources!.findIndex((url) => pathOf(url) === path);
  if ((sourcesContent?.[index]?.replace(/^\ufeff/, '') ?? source) !== source) return undefined;
  const { decode, encode } = require('@jridgewell/sourcemap-codec') as typeof import('@jridgewell/sourcemap-codec');
  const own = decode(mappings!).map((line) => line.filter((segment) => segment[1] === index));
  const code = map!.lineLengths!.map((length) => '.'.repeat(length)).join('\n');
  return asWrapped(code, source, encode(own), functions);
}

export class ChildCounts {
  /** By the file that ran, and by each source that its map names. */
  private readonly byPath = new Map<string, Set<ChildScript>>();

  /** `compile` gives a file as our loader runs it in a child. */
  constructor(
    folder: string,
    private readonly compile: (path: string) => CompiledScript | undefined,
  ) {
    const scripts = new Map<string, ChildScript>();
    for (const name of readdirSync(folder)) {
      const saved = readSaved(join(folder, name));
      for (const { url, functions } of saved.result ?? []) {
        const [path, whole] = [pathOf(url), functions[0]?.ranges[0]];
        if (!isAbsolute(path) || isInPackage(path) || whole?.startOffset !== 0) continue;
        const key = `${whole.endOffset} ${path}`;
        const known = scripts.get(key);
        if (known) known.functions = addCounts([known.functions, functions]);
        else
          scripts.set(key, this.note({ path, length: whole.endOffset, functions }, saved['source-map-cache']?.[url]));
      }
    }
  }

  countsOf(path: string, source: string): CountedScript[] {
    return [...(this.byPath.get(path) ?? [])].flatMap((child) => this.match(child, path, source) ?? []);
  }

  private note(script: ChildScript, map: CachedMap | undefined): ChildScript {
    const length = map?.lineLengths?.reduce((sum, line) => sum + line + 1, -1);
    const sources = length === script.length && map!.data?.mappings ? (map!.data.sources ?? []) : [];
    const noted = sources.length > 0 ? { ...script, map } : script;
    for (const path of [script.path, ...sources.map(pathOf)])
      this.byPath.set(path, (this.byPath.get(path) ?? new Set()).add(noted));
    return noted;
  }

  /** V8 does not give a script's text, so its length has to tell which form of the file ran. */
  private match(child: ChildScript, path: string, source: string): CountedScript | undefined {
    if (child.map?.data!.sources!.some((url) => pathOf(url) === path)) return throughMap(child, path, source);
    const lengthOfMark = child.length - source.length;
    if (lengthOfMark === 0 || (lengthOfMark === 1 && readFileSync(path, 'utf8').startsWith('\ufeff'))) {
      return asWrapped(source, source, unchanged(source).mappings, shifted(child.functions, -lengthOfMark));
    }
    const script = this.compile(path);
    return script?.code.length === child.length ? { script, functions: child.functions } : undefined;
  }
}
