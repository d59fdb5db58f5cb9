/* eslint-disable @typescript-eslint/no-empty-object-type, @typescript-eslint/no-namespace, @typescript-eslint/no-unused-vars -- These are for others to merge into. */
import type { Expect as BaseExpect, Matchers as BaseMatchers } from 'expect';
import type { Plugin } from 'pretty-format';

declare global {
  /** Libraries of matchers, such as jest-dom, declare theirs here. */
  namespace jest {
    interface Matchers<R, T = {}> {}
    interface Expect {}
  }
}

/**
 * The matchers that a project adds with `expect.extend`.
 *
 * @example
 * declare module 'annot-test' {
 *   interface Matchers<R> { toBeEven(): R }
 * }
 */
export interface Matchers<R, T = unknown> {}

/** The same as members of `expect`, as in `toEqual({ count: expect.toBeEven() })`. */
export interface AsymmetricMatchers {}

interface SnapshotMatchers<R> {
  /** Compares with the snapshot in `__snapshots__`, or writes it. `hint` becomes part of its name. */
  toMatchSnapshot(hint?: string): R;
  /** `properties` holds matchers for what differs from run to run, as in `{ id: expect.any(String) }`. */
  toMatchSnapshot(properties: object, hint?: string): R;
  /** Compares with its argument. Without one, it writes that into the source. */
  toMatchInlineSnapshot(snapshot?: string): R;
  toMatchInlineSnapshot(properties: object, snapshot?: string): R;
  toThrowErrorMatchingSnapshot(hint?: string): R;
  toThrowErrorMatchingInlineSnapshot(snapshot?: string): R;
}

type AllMatchers<R extends void | Promise<void>, T> = BaseMatchers<R, T> &
  SnapshotMatchers<R> &
  Matchers<R, T> &
  jest.Matchers<R, T>;

type Negatable<All> = All & { not: All };

type Expectation<T> = Negatable<AllMatchers<void, T>> &
  Record<'resolves' | 'rejects', Negatable<AllMatchers<Promise<void>, T>>>;

export type Expect = (<T = unknown>(actual: T) => Expectation<T>) &
  BaseExpect &
  AsymmetricMatchers &
  jest.Expect & {
    not: AsymmetricMatchers;
    /** Adds a plugin of pretty-format for the snapshots of this file. */
    addSnapshotSerializer(serializer: Plugin): void;
  };
