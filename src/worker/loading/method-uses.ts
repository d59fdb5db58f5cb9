// Whether another file uses a method. It is asked only of the few that their own file does not use, and goes by text.
import type { Dirent } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import type { MethodQuery } from '../../engine/plan/loaded-file';
import { CompiledModule } from '../../loader/cache/compiled-module';
import type { Namespace } from '../../loader/link/namespace';
import { isCode, isDeclarationFile, readSource } from '../../system/files';
import { disk } from '../../system/real-fs';

const NOT_SOURCE = /^(?:\.|(?:node_modules|dist|build|out|coverage)$)/;

function attempt<Result>(read: () => Result, otherwise: Result): Result {
  try {
    return read();
  } catch {
    return otherwise;
  }
}

function* codeBelow(folder: string, except?: string): Generator<string> {
  const entries = attempt<Dirent[]>(() => disk.readdirSync(folder, { withFileTypes: true }), []);
  for (const entry of entries)
    if (entry.isFile() && isCode(entry.name) && !isDeclarationFile(entry.name)) yield join(folder, entry.name);
  for (const entry of entries) {
    const path = join(folder, entry.name);
    if (entry.isDirectory() && !NOT_SOURCE.test(entry.name) && path !== except) yield* codeBelow(path);
  }
}

/** Nearest first, since a helper's callers mostly lie beside it. */
function* codeAround(file: string, root: string): Generator<string> {
  let [folder, searched] = [file.startsWith(root + sep) ? dirname(file) : root, file];
  for (; searched !== root && searched !== folder; [folder, searched] = [dirname(folder), folder])
    yield* codeBelow(folder, searched);
}

function createMatcher({ name, declaredIn, relatives }: MethodQuery): (path: string, source: string) => boolean {
  const word = name.replace(/[^\w\s]/g, '\\$&');
  const byThis = new RegExp(`\\bthis\\.${word}(?![\\w$])`);
  const otherwise = new RegExp(`(?<!\\bthis)\\.${word}(?![\\w$])|(['"\`])${word}\\1|[{,]\\s*${word}\\s*[,:}][^=;]*=`);
  const byComputedName = /\bthis(?: as \w+\))?\[/;
  return (path, source) => {
    if (path === declaredIn) return false;
    const isRelative = relatives.includes(path);
    if (isRelative && byComputedName.test(source)) return true;
    // In a class that is no relative, `this` is something else.
    return (
      source.includes(name) &&
      (otherwise.test(source) || ((isRelative || /\bextends\b/.test(source)) && byThis.test(source)))
    );
  };
}

export class MethodUses {
  private readonly inProject = new Map<string, boolean>();

  constructor(private readonly root: string) {}

  isUsedElsewhere(method: MethodQuery, namespace: Namespace): boolean {
    const uses = createMatcher(method);
    for (const { path, compiled } of namespace.records.all())
      if (compiled instanceof CompiledModule && uses(path, compiled.source)) return true;
    if (!method.isShared) return false;

    const key = `${method.declaredIn}\0${method.name}`;
    if (!this.inProject.has(key)) this.inProject.set(key, this.search(method.declaredIn, uses));
    return this.inProject.get(key)!;
  }

  forget(): void {
    this.inProject.clear();
  }

  private search(from: string, uses: (path: string, source: string) => boolean): boolean {
    for (const path of codeAround(from, this.root))
      if (
        uses(
          path,
          attempt(() => readSource(path), ''),
        )
      )
        return true;
    return false;
  }
}
