import { assertionError } from './errors';

/** What `expect.assertions` and `expect.hasAssertions` check when a test's function has ended. */
export class AssertionCount {
  made = 0;
  /** `origin` leads to the call that asked. */
  private wanted?: { readonly count: number | undefined; readonly origin: Error };

  /** Without a count, any but 0 will do. */
  demand(count: number | undefined): void {
    this.wanted = { count, origin: new Error() };
  }

  check(): void {
    if (!this.wanted) return;
    const { count, origin } = this.wanted;
    if (count === undefined ? this.made > 0 : this.made === count) return;
    const message =
      count === undefined
        ? 'expected any number of assertion, but got none'
        : `expected number of assertions to be ${count}, but got ${this.made}`;
    throw assertionError(message, origin);
  }
}
