// Whether another file uses a method. It is asked only of the few that their own file does not use, and goes by text.
import type { MethodQuery } from '../../engine/plan/loaded-file';
import { CompiledModule } from '../../loader/cache/compiled-module';
import type { Namespace } from '../../loader/link/namespace';
import { codeAround, textOf } from './nearby-code';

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
    for (const path of codeAround(from, this.root)) if (uses(path, textOf(path))) return true;
    return false;
  }
}
