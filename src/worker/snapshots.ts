// Joins the snapshot matchers to `expect`, and to the file that is running. The rest loads with the first snapshot.
import { resolve, sep } from 'node:path';
import type { Expect, MatcherContext } from 'expect';
import type { Plugin } from 'pretty-format';
import type { SnapshotAccess } from '../dialects/host';
import { isInProject, readFrames } from '../engine/errors/stack-frames';
import type { Roster } from '../engine/run/roster';
import { mappedScripts } from '../loader/cache/compiled-module';
import type { FileSnapshots, SnapshotHost } from '../snapshots/matching/file-snapshots';
import type { MatcherCall, MatcherName } from '../snapshots/matching/matchers';
import { JEST_NAMING, snapshotNameOf } from '../snapshots/records';
import { isFile, readSource } from '../system/files';

const MATCHERS: readonly MatcherName[] = [
  'toMatchSnapshot',
  'toMatchInlineSnapshot',
  'toThrowErrorMatchingSnapshot',
  'toThrowErrorMatchingInlineSnapshot',
];

type Host = SnapshotHost & { readonly roster: Roster };

let host: Host;
let naming = JEST_NAMING;
let snapshots: FileSnapshots | undefined;
/** The files whose text that ran has been compared with what is on the disk, and any that differs. */
let transformed: Map<string, string | undefined>;

export function startSnapshotsOf(next: Host): void {
  [host, snapshots, transformed, naming] = [next, undefined, new Map(), JEST_NAMING];
  next.roster.onUnreached = (title) =>
    next.send({ type: 'snapshot', unreached: title ? snapshotNameOf(title, naming) : null });
}

function current(): FileSnapshots {
  const { FileSnapshots } =
    require('../snapshots/matching/file-snapshots') as typeof import('../snapshots/matching/file-snapshots');
  return (snapshots ??= host.roster.watcher = new FileSnapshots(host, () => naming));
}

/** After `resolves` or `rejects`, only the error that `expect` made ahead knows the caller. */
function originOf({ promise, error }: MatcherContext): Error {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 20;
  const origin = promise && error ? error : new Error();
  Error.stackTraceLimit = limit;
  return origin;
}

function textThatRanOf(path: string): string | undefined {
  if (!transformed.has(path)) {
    const text = mappedScripts.get(path)?.source;
    transformed.set(path, isFile(path) && text === readSource(path) ? undefined : text);
  }
  return transformed.get(path);
}

function callerOf(origin: Error): ReturnType<MatcherCall['locate']> {
  const rules = { root: host.root, runnerFolder: __dirname + sep };
  const frame = readFrames(String(origin.stack), '', rules).find(isInProject);
  if (!frame) return undefined;
  const path = resolve(host.root, frame.file);
  return { path, line: frame.line, column: frame.column, textThatRan: textThatRanOf(path) };
}

export function addSnapshotMatchers(expect: Expect): void {
  const matcherNamed = (name: MatcherName) =>
    function (this: MatcherContext, received: unknown, ...args: unknown[]) {
      const { matchSnapshot } =
        require('../snapshots/matching/matchers') as typeof import('../snapshots/matching/matchers');
      return matchSnapshot(current(), {
        name,
        context: this,
        received,
        args,
        origin: () => originOf(this),
        locate: () => callerOf(originOf(this)),
      });
    };
  expect.extend(Object.fromEntries(MATCHERS.map((name) => [name, matcherNamed(name)])));
  Reflect.set(expect, 'addSnapshotSerializer', addSerializer);
}

function addSerializer(plugin: unknown): void {
  current().addSerializer(asSerializer(plugin, 'The argument of addSnapshotSerializer()'));
}

export const snapshotAccess: SnapshotAccess = {
  open: current,
  callerOf,
  addSerializer,
  nameAs(given) {
    if (given !== naming) host.send({ type: 'snapshot', naming: (naming = given) });
  },
};

export function asSerializer(value: unknown, origin: string): Plugin {
  const { test, serialize, print } = Object(value) as Record<string, unknown>;
  if (typeof test === 'function' && typeof (serialize ?? print) === 'function') return value as Plugin;
  throw new TypeError(
    `${origin} is no snapshot serializer. It needs the functions test(), and serialize() or print().`,
  );
}
