// esbuild numbers a parameter that shadows an outer name. Containers that inject by name read parameters from a
// function's text, so they get their names back.
import type { Node } from 'oxc-parser';
import type { Edits } from '../edits';
import { variablesIn } from './scopes';
import { namesBoundBy } from '../syntax';

export class ParameterNames {
  private writtenWords?: Set<string>;

  /** The uses of imports are rewritten, so `isImport` names cannot be captured by a parameter. */
  constructor(
    private readonly source: string,
    private readonly edits: Edits,
    private readonly isImport: (name: string) => boolean,
  ) {}

  restoreIn(node: Node & { params: Node[] }): void {
    for (const numbered of node.params.flatMap(namesBoundBy)) {
      if (!/\D\d$/.test(numbered)) continue;
      const written = numbered.slice(0, -1);
      this.writtenWords ??= new Set(this.source.match(/[\w$]+/g));
      if (this.writtenWords.has(numbered) || !this.writtenWords.has(written)) continue;

      const mentions = variablesIn(node);
      const isRival = (name: string): boolean =>
        name === written ? !this.isImport(name) : name !== numbered && name.replace(/\d+$/, '') === written;
      if (mentions.some(({ name }) => isRival(name))) continue;
      for (const { name, start, end } of mentions) if (name === numbered) this.edits.replace(start, end, written);
    }
  }
}
