// Keeps V8's bytecode for the runner's own bundles and libraries, which are the same for every project.
import { lstatSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import Module from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, isAbsolute, join, sep } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { takeOverCompiling } from '../system/node-internals/module-loader';
import { FOLDER_PREFIX, pruneBytecode } from './prune-bytecode';

/** `import()` does not work in a script that comes from a cache. */
const CALLS_IMPORT = /(?<![.\w])import\s*\(/;
/** Reading an entry costs more than compiling a smaller file does. */
const MIN_SOURCE_LENGTH = 2000;
const HEADER_BYTES = 8;

/** Bytecode is run unchecked, so nobody else may be able to write there. */
function privateFolder(): string | undefined {
  const user = process.getuid?.();
  const folder = join(tmpdir(), `${FOLDER_PREFIX}${user ?? 'user'}`);
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const stats = lstatSync(folder);
    return stats.isDirectory() && (user === undefined || (stats.uid === user && (stats.mode & 0o22) === 0))
      ? folder
      : undefined;
  } catch {
    return undefined;
  }
}

/** An entry is the checksum of its source, that of its bytecode, and the bytecode. */
function readEntry(file: string, sourceSum: number): Buffer | undefined {
  try {
    const entry = readFileSync(file);
    const bytecode = entry.subarray(HEADER_BYTES);
    return entry.readUInt32LE(0) === sourceSum && entry.readUInt32LE(4) === crc32(bytecode) ? bytecode : undefined;
  } catch {
    return undefined;
  }
}

function writeEntry(file: string, sourceSum: number, script: Script): void {
  try {
    const bytecode = script.createCachedData();
    const header = Buffer.alloc(HEADER_BYTES);
    header.writeUInt32LE(sourceSum, 0);
    header.writeUInt32LE(crc32(bytecode), 4);
    writeFileSync(`${file}.${process.pid}`, Buffer.concat([header, bytecode]));
    renameSync(`${file}.${process.pid}`, file);
  } catch {
    // The next start is only slower.
  }
}

/** Call this before the bundles are required, and its result on exit: by then the bytecode holds what was called. */
export function useCodeCache(): () => void {
  const folder = privateFolder();
  if (folder) pruneBytecode(folder);
  // From Node 22 on, Node does all this itself.
  const { enableCompileCache } = Module as { enableCompileCache?: (folder: string) => unknown };
  if (folder) enableCompileCache?.(folder);
  if (!folder || enableCompileCache) return () => {};

  const variant = [process.version, ...process.execArgv, require.main?.filename].join();
  const unsaved: Parameters<typeof writeEntry>[] = [];
  let libraryDepth = 0;

  const requireFor = (module: NodeJS.Module): NodeJS.Require => {
    const nativeRequire = Module.createRequire(module.filename);
    // What a bundle requires by path is the user's.
    const ownRequire = (id: string): unknown => {
      const step = isAbsolute(id) ? 0 : 1;
      libraryDepth += step;
      try {
        return module.require(id);
      } finally {
        libraryDepth -= step;
      }
    };
    return Object.assign(ownRequire, nativeRequire);
  };

  takeOverCompiling(
    (compile) =>
      function (source, path, ...rest): unknown {
        const isFit = path.startsWith(__dirname + sep)
          ? !path.endsWith('native-import.js')
          : libraryDepth > 0 && !CALLS_IMPORT.test(source);
        if (!isFit || rest[0] === 'module' || source.length < MIN_SOURCE_LENGTH)
          return compile.call(this, source, path, ...rest);
        const [file, sourceSum] = [join(folder, crc32(variant + path).toString(36)), crc32(source)];
        let script: Script;
        try {
          const wrapped = `(function(exports,require,module,__filename,__dirname){${source}\n})`;
          script = new Script(wrapped, { filename: path, cachedData: readEntry(file, sourceSum) });
        } catch {
          return compile.call(this, source, path, ...rest);
        }
        if (script.cachedDataRejected !== false) unsaved.push([file, sourceSum, script]);
        const body = script.runInThisContext() as (...parameters: unknown[]) => unknown;
        return body.call(this.exports, this.exports, requireFor(this), this, path, dirname(path));
      },
  );
  return () => unsaved.forEach((entry) => writeEntry(...entry));
}
