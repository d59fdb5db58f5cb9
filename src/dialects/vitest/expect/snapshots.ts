// Prints values as Vitest does, and leaves the bookkeeping to the snapshots that every kind of test shares.
import { dirname, resolve } from 'node:path';
import type { Plugin } from '@vitest/pretty-format';
import type { Mismatch } from '../../../snapshots/matching/changes';
import { remedyFor } from '../../../snapshots/matching/remedies';
import { dedent, framed, mockFunctions, withProperties } from '../../../snapshots/matching/serialize';
import type { CallSite } from '../../../snapshots/records';
import type { DialectHost } from '../../host';
import { assertionError } from './errors';
import type { SharedChai } from './shared-chai';
import type { SnapshotCall, SnapshotJudge } from './snapshot-matchers';

const FORMAT = {
  escapeRegex: true,
  escapeString: false,
  printBasicPrototype: false,
  printFunctionName: false,
  maxOutputLength: 2 ** 27,
};

export class Snapshots implements SnapshotJudge {
  constructor(
    private readonly host: DialectHost,
    private readonly chai: () => SharedChai,
  ) {}

  match(call: SnapshotCall): void {
    const { matcher, given, hint, origin } = call;
    const snapshots = this.host.snapshots.open();
    const turn = snapshots.takeTurn(hint);
    const value = this.withPropertiesChecked(call);
    const blame = (found: Mismatch): Error =>
      assertionError(this.describe(found, found.key ?? snapshots.keyOf(turn)), origin);
    let mismatch: Mismatch | undefined;
    if (matcher.includes('File')) {
      if (typeof given !== 'string') throw new TypeError(`${matcher}() needs the path of a file.`);
      const text = typeof value === 'string' ? value : this.print(value);
      mismatch = snapshots.matchFile(turn, text, resolve(dirname(this.host.path), given));
    } else {
      // Vitest compares them without the space around them.
      const texts = (printed: string): string[] => [framed(printed), framed(printed.trim())];
      const print = (): string[] => texts(this.print(value));
      mismatch = matcher.includes('Inline')
        ? snapshots.matchInline(turn, print, given && framed(dedent(given).trim()), () => this.locate(call))
        : snapshots.matchStored(turn, print, blame);
    }
    if (mismatch) throw blame(mismatch);
  }

  private withPropertiesChecked({ value, properties, origin }: SnapshotCall): unknown {
    if (!properties) return value;
    if (typeof value !== 'object' || value === null)
      throw new Error('Received value must be an object when the matcher has properties');
    const { equals, iterableEquality, subsetEquality } = this.chai().library;
    if (equals(value, properties, [iterableEquality, subsetEquality])) return withProperties(value, properties);
    throw assertionError(`Snapshot properties mismatched\n\n${this.diff(value, properties)}`, origin);
  }

  private print(value: unknown): string {
    const { format, plugins: own } = this.chai().libraries.load('@vitest/pretty-format');
    const { serializers, options } = this.host.snapshots.open().printing;
    const forPages = [own.ReactTestComponent, own.ReactElement, own.DOMElement, own.DOMCollection];
    const plugins = [
      ...(serializers as Plugin[]),
      ...forPages,
      own.Immutable,
      own.AsymmetricMatcher,
      mockFunctions as never,
    ];
    return format(value, { ...FORMAT, ...options, plugins }).replace(/\r\n?/g, '\n');
  }

  private locate({ matcher, origin, properties, given }: SnapshotCall): CallSite {
    const place = this.host.snapshots.callerOf(origin);
    if (place) return { ...place, matcher, hasProperties: properties !== undefined, hasSnapshot: given !== undefined };
    throw new Error(`Cannot tell where ${matcher}() was called. Use toMatchSnapshot(), which needs no place.`);
  }

  private describe(mismatch: Mismatch, key: string): string {
    const { expected, actual } = mismatch;
    const bare = (text: string): string => text.replace(/^\n(.*)\n$/s, '$1');
    const sides = expected === undefined ? `Received: ${actual}` : this.diff(bare(actual), bare(expected));
    return `Snapshot \`${key}\` mismatched\n\n${sides}\n\n${remedyFor(mismatch)}`;
  }

  private diff(actual: unknown, expected: unknown): string | undefined {
    return this.chai().libraries.load('@vitest/utils/diff').diff(expected, actual, { expand: false });
  }
}
