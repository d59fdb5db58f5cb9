// A worker's standard output and error are files. On Linux, opening /dev/stderr opens that file anew, and for writing
// that empties it. So this process only ever opens it to append, and a child process gets a pipe in its place.
import { constants } from 'node:fs';
import { watchOpening } from '../../system/node-internals/file-calls';
import { isEsbuildService, watchNativeLaunches } from '../../system/node-internals/launches';
import { isLinux } from '../../system/platform';
import { sendPrinted } from './channel';
import { noteRelayed, relayOf } from './relay';

const { O_APPEND, O_TRUNC } = constants;
const OWN_OUTPUT = new RegExp(`^/(?:dev/std(?:out|err)|(?:dev|proc/(?:self|${process.pid}))/fd/[12])$`);

function appendOnly(): void {
  watchOpening(
    (path, flags) => (OWN_OUTPUT.test(path) ? (flags & ~O_TRUNC) | O_APPEND : flags),
    (path) => void (OWN_OUTPUT.test(path) && sendPrinted()),
  );
  // A thread has bindings of its own, which are out of reach.
  process.on('worker', sendPrinted);
}

export function keepOutputWhole(): void {
  if (isLinux) appendOnly();
  // On every system, the file must not be emptied while a child may be writing to it.
  watchNativeLaunches((launch, start) => {
    const inherited = isEsbuildService(launch) ? [] : (launch.stdio?.filter(({ fd }) => fd === 1 || fd === 2) ?? []);
    if (isLinux) for (const stream of inherited) stream.fd = relayOf(stream.fd!);
    const child = start();
    if (inherited.length > 0) noteRelayed(child);
  });
}
