// What Vitest itself adds to the types of @vitest/expect. Only a module can add to another, so this is a file apart.
/* eslint-disable */
import type { PromisifyAssertion, Tester } from '@vitest/expect';
import type { Plugin } from '@vitest/pretty-format';

type Properties<Value> = { [Name in keyof Value]?: any };

declare module '@vitest/expect' {
  interface ExpectStatic {
    assert: Chai.AssertStatic;
    soft<Value>(actual: Value, message?: string): Assertion<Value>;
    poll<Value>(
      read: () => Value,
      options?: { interval?: number; timeout?: number; message?: string },
    ): PromisifyAssertion<Awaited<Value>>;
    unreachable(message?: string): never;
    assertions(count: number): void;
    hasAssertions(): void;
    addEqualityTesters(testers: Tester[]): void;
    addSnapshotSerializer(plugin: Plugin): void;
  }

  interface Assertion<T> {
    toMatchSnapshot(hint?: string): void;
    toMatchSnapshot(properties: Properties<T>, hint?: string): void;
    matchSnapshot: this['toMatchSnapshot'];
    toMatchInlineSnapshot(snapshot?: string, hint?: string): void;
    toMatchInlineSnapshot(properties: Properties<T>, snapshot?: string, hint?: string): void;
    toThrowErrorMatchingSnapshot(hint?: string): void;
    toThrowErrorMatchingInlineSnapshot(snapshot?: string, hint?: string): void;
    toMatchFileSnapshot(path: string, hint?: string): Promise<void>;
  }
}
