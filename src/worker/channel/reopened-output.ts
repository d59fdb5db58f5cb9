// A worker's standard output and error are files. On Linux, opening /dev/stderr opens that file anew, and for writing
// that empties it. So this process only ever opens it to append, and a child process gets a pipe in its place.
import { constants } from 'node:fs';
import { watchOpening } from '../../system/node-internals/file-calls';
import { watchNativeLaunches, type NativeLaunch } from '../../system/node-internals/launches';
import { sendPrinted } from './channel';
import { noteRelayed, relayOf } from './relay';

const { O_APPEND, O_TRUNC } = constants;
const OWN_OUTPUT = new RegExp(`^/(?:dev/std(?:out|err)|(?:dev|proc/(?:self|${process.pid}))/fd/[12])$`);

/** It lives as long as the worker and never reopens its output, so a relay would only slow every test down. */
function isEsbuildService({ args }: NativeLaunch): boolean {
  return args?.[1]?.startsWith('--service=') ?? false;
}

export function keepOutputWhole(): void {
  if (process.platform !== 'linux') return;
  watchOpening(
    (path, flags) => (OWN_OUTPUT.test(path) ? (flags & ~O_TRUNC) | O_APPEND : flags),
    (path) => void (OWN_OUTPUT.test(path) && sendPrinted()),
  );
  // A thread has bindings of its own, which are out of reach.
  process.on('worker', sendPrinted);
  watchNativeLaunches((launch, start) => {
    const inherited = isEsbuildService(launch) ? [] : (launch.stdio?.filter(({ fd }) => fd === 1 || fd === 2) ?? []);
    for (const stream of inherited) stream.fd = relayOf(stream.fd!);
    const child = start();
    if (inherited.length > 0) noteRelayed(child);
  });
}
