// Joins the snapshot matchers to `expect`, and to the file that is running. The rest loads with the first snapshot.
import { resolve, sep } from 'node:path';
import type { Expect, MatcherContext } from 'expect';
import type { Plugin } from 'pretty-format';
import { isInProject, readFrames } from '../engine/errors/stack-frames';
import type { FileSnapshots, SnapshotHost } from '../snapshots/matching/file-snapshots';
import type { MatcherCall, MatcherName } from '../snapshots/matching/matchers';

const MATCHERS: readonly MatcherName[] = [
  'toMatchSnapshot',
  'toMatchInlineSnapshot',
  'toThrowErrorMatchingSnapshot',
  'toThrowErrorMatchingInlineSnapshot',
];

let host: SnapshotHost;
let snapshots: FileSnapshots | undefined;

export function startSnapshotsOf(next: SnapshotHost): void {
  [host, snapshots] = [next, undefined];
}

function current(): FileSnapshots {
  const { FileSnapshots } =
    require('../snapshots/matching/file-snapshots') as typeof import('../snapshots/matching/file-snapshots');
  return (snapshots ??= new FileSnapshots(host));
}

/** After `resolves` or `rejects`, only the error that `expect` made ahead knows the caller. */
function callerOf({ promise, error }: MatcherContext): ReturnType<MatcherCall['locate']> {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 20;
  const { stack } = promise && error ? error : new Error();
  Error.stackTraceLimit = limit;
  const frame = readFrames(String(stack), '', { root: host.root, runnerFolder: __dirname + sep }).find(isInProject);
  return frame && { path: resolve(host.root, frame.file), line: frame.line, column: frame.column };
}

export function addSnapshotMatchers(expect: Expect): void {
  const matcherNamed = (name: MatcherName) =>
    function (this: MatcherContext, received: unknown, ...args: unknown[]) {
      const { matchSnapshot } =
        require('../snapshots/matching/matchers') as typeof import('../snapshots/matching/matchers');
      return matchSnapshot(current(), { name, context: this, received, args, locate: () => callerOf(this) });
    };
  expect.extend(Object.fromEntries(MATCHERS.map((name) => [name, matcherNamed(name)])));
  Reflect.set(expect, 'addSnapshotSerializer', (plugin: unknown) =>
    current().addSerializer(asSerializer(plugin, 'The argument of addSnapshotSerializer()')),
  );
}

export function asSerializer(value: unknown, origin: string): Plugin {
  const { test, serialize, print } = Object(value) as Record<string, unknown>;
  if (typeof test === 'function' && typeof (serialize ?? print) === 'function') return value as Plugin;
  throw new TypeError(
    `${origin} is no snapshot serializer. It needs the functions test(), and serialize() or print().`,
  );
}
