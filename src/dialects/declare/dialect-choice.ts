import type { Dialect } from '../dialect';
import { dialectOfProject, type DialectName } from '../settings';
import { entriesIn, type Suite } from './declarations';

const USES_MOCHAS_THIS = /\bthis\.(?:(?:timeout|retries|skip|slow)\(|(?:test|currentTest)\b)/;

/** Decides whose rules a file follows. docs/migrating.md gives the order. */
export class DialectChoice {
  /** The runners of which the file has used something that the other lacks. */
  private readonly spoken = new Set<DialectName>();
  private readonly configured?: DialectName;
  private readonly ofProject?: DialectName;

  constructor(
    configured: DialectName | undefined,
    manifest: Readonly<Record<string, unknown>>,
    private readonly named: (name: DialectName) => Dialect,
  ) {
    // Whether a file is Vitest's has been told from its text, and is noted.
    [this.configured, this.ofProject] = [configured, dialectOfProject(manifest)].map((name) =>
      name === 'vitest' ? undefined : name,
    );
  }

  /** As far as is known before the file's functions are looked into. */
  get current(): Dialect {
    return this.named(this.stated ?? 'jest');
  }

  get isStated(): boolean {
    return this.stated !== undefined;
  }

  private get stated(): DialectName | undefined {
    if (this.spoken.has('vitest')) return 'vitest';
    return this.configured ?? (this.spoken.size === 1 ? [...this.spoken][0] : this.ofProject);
  }

  note(dialect: DialectName): void {
    this.spoken.add(dialect);
  }

  decide(root: Suite): Dialect {
    if (this.stated) return this.current;
    const declared = [...entriesIn(root)].filter((entry) => entry.kind === 'spec' || entry.kind === 'hook');
    const code = declared.map(({ body }) => body ?? '').join('\n');
    const hasPendingTest = declared.some((entry) => entry.kind === 'spec' && !entry.body && !entry.mode);
    return this.named(USES_MOCHAS_THIS.test(code) || (hasPendingTest && !/\bjest\./.test(code)) ? 'mocha' : 'jest');
  }
}
