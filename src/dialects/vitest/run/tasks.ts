// Vitest's tasks, as views of what was declared.
import { titlePathOf, type Spec, type Suite } from '../../declare/declarations';
import { optionsOf } from '../declare/options';

export interface FileFacts {
  readonly path: string;
  /** From the root. */
  readonly name: string;
}

export class Task {
  readonly #declared: Suite | Spec;
  readonly #facts: FileFacts;
  readonly type: 'suite' | 'test';
  readonly name: string;

  constructor(declared: Suite | Spec, facts: FileFacts) {
    this.#declared = declared;
    this.#facts = facts;
    this.type = declared.kind === 'spec' ? 'test' : 'suite';
    this.name = declared.parent ? declared.title : facts.name;
  }

  get id(): string {
    const { parent } = this.#declared;
    if (!parent) return this.name.replace(/\W/g, '_');
    const siblings = parent.entries.filter(({ kind }) => kind === 'spec' || kind === 'suite');
    return `${this.#viewOf(parent).id}_${siblings.indexOf(this.#declared)}`;
  }

  /** A test at the top of a file has none. */
  get suite(): Task | undefined {
    const { parent } = this.#declared;
    return parent?.parent && this.#viewOf(parent);
  }

  get file(): Task {
    const { parent } = this.#declared;
    return parent ? this.#viewOf(parent).file : this;
  }

  get filepath(): string | undefined {
    return this.#declared.parent ? undefined : this.#facts.path;
  }

  get fullTestName(): string {
    return titlePathOf(this.#declared).join(' > ');
  }

  get fullName(): string {
    return [this.#facts.name, ...titlePathOf(this.#declared)].join(' > ');
  }

  get mode(): string {
    const { mode = 'run' } = this.#declared;
    return mode === 'only' ? 'run' : mode;
  }

  get tags(): string[] {
    return [...new Set([...(this.suite?.tags ?? []), ...(this.#declared.tags ?? [])])];
  }

  get tasks(): Task[] | undefined {
    const declared = this.#declared;
    if (declared.kind === 'spec') return undefined;
    return declared.entries.flatMap((entry) =>
      entry.kind === 'spec' || entry.kind === 'suite' ? this.#viewOf(entry) : [],
    );
  }

  get meta(): object {
    return optionsOf(this.#declared).meta ?? {};
  }

  get concurrent(): boolean | undefined {
    return optionsOf(this.#declared).concurrent;
  }

  get retry(): unknown {
    return optionsOf(this.#declared).retry;
  }

  get repeats(): number | undefined {
    return optionsOf(this.#declared).repeats;
  }

  get fails(): boolean | undefined {
    return optionsOf(this.#declared).fails;
  }

  #viewOf(declared: Suite | Spec): Task {
    return new Task(declared, this.#facts);
  }
}
