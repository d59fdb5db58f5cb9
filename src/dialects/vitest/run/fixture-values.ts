import type { Body } from '../../declare/declarations';
import { namesAskedBy } from './asked-names';
import type { Callback } from './callback';
import { outlivesTest, type Definitions, type Fixture } from './fixtures';
import { runUntilUsed } from './wrapping';

type Context = Record<string, unknown>;

/** The fixtures that have been made for one test, or for a whole file. */
export class FixtureValues {
  private readonly made = new Map<Fixture, Promise<[value: unknown]>>();

  constructor(
    private readonly onMade: (undo: () => unknown) => void,
    /** Absent where these are the file's. */
    private readonly ofFile?: FixtureValues,
  ) {}

  /** Puts into the context what the function asks for, and what is made unasked. */
  async supply(context: Context, definitions: Definitions, { body, contextAt }: Callback): Promise<void> {
    const asked = contextAt === undefined ? [] : namesAskedBy(body, contextAt);
    for (const fixture of definitions.values())
      if (asked.includes(fixture.name) || (fixture.auto && (this.ofFile || outlivesTest(fixture))))
        await this.put(context, definitions, fixture, []);
  }

  private async put(
    context: Context,
    definitions: Definitions,
    fixture: Fixture,
    users: readonly Fixture[],
  ): Promise<void> {
    const { name } = fixture;
    if (users.includes(fixture))
      throw new Error(
        `The fixtures ${[...users, fixture].map((one) => one.name).join(' > ')} need each other. Break the circle.`,
      );
    const isValue = typeof fixture.value !== 'function';
    if (!outlivesTest(fixture) && !isValue && (!this.ofFile || users.some(outlivesTest)))
      throw new Error(
        `The fixture ${name} is made for each test, so what serves a whole suite cannot use it. Give it { scope: 'file' }.`,
      );
    for (const need of fixture.needs) {
      const needed = need === name ? fixture.base : definitions.get(need);
      if (needed) await this.put(context, definitions, needed, [...users, fixture]);
    }
    [context[name]] = await ((outlivesTest(fixture) && this.ofFile) || this).valueOf(fixture, context);
  }

  private valueOf(fixture: Fixture, context: Context): Promise<[value: unknown]> {
    const { name, value } = fixture;
    if (typeof value !== 'function') return Promise.resolve([value]);
    if (!this.made.has(fixture)) {
      const complaint = `The fixture ${name} has to call use() once.`;
      this.made.set(
        fixture,
        runUntilUsed((use) => (value as Body)(context, use), this.onMade, complaint),
      );
    }
    return this.made.get(fixture)!;
  }
}
