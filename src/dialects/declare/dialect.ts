import { dialectOfProject, type Dialect } from '../settings';
import { entriesIn, type Suite } from './declarations';

const USES_MOCHAS_THIS = /\bthis\.(?:(?:timeout|retries|skip|slow)\(|(?:test|currentTest)\b)/;

/** Decides whose rules a file follows. docs/migrating.md gives the order. */
export class DialectChoice {
  /** The runners of which the file has used something that the other lacks. */
  private readonly spoken = new Set<Dialect>();
  private readonly ofProject?: Dialect;

  constructor(
    private readonly configured: Dialect | undefined,
    manifest: Readonly<Record<string, unknown>>,
  ) {
    this.ofProject = dialectOfProject(manifest);
  }

  /** As far as is known before the file's functions are looked into. */
  get stated(): Dialect | undefined {
    return this.configured ?? (this.spoken.size === 1 ? [...this.spoken][0] : this.ofProject);
  }

  note(dialect: Dialect): void {
    this.spoken.add(dialect);
  }

  decide(root: Suite): Dialect {
    if (this.stated) return this.stated;
    const declared = [...entriesIn(root)].filter((entry) => entry.kind === 'spec' || entry.kind === 'hook');
    const code = declared.map(({ body }) => body ?? '').join('\n');
    const hasPendingTest = declared.some((entry) => entry.kind === 'spec' && !entry.body && !entry.mode);
    return USES_MOCHAS_THIS.test(code) || (hasPendingTest && !/\bjest\./.test(code)) ? 'mocha' : 'jest';
  }
}
