import type { Socket } from 'node:net';
import { wrapCalls, type Unpatch } from '../patches';
import { probeOnce } from './bindings';

/** What Node keeps on a socket: the server that accepted it, or the name that it was asked to connect to. */
type KnownSocket = Socket & { server?: object | null; _host?: string | null };

const socketPrototype = (): KnownSocket => process.getBuiltinModule('node:net').Socket.prototype;

export const canWatchSending = probeOnce(() => typeof Reflect.get(socketPrototype(), '_writeGeneric') === 'function');

/** Tells of what is sent on a connection that this process made. An error that `check` returns fails the sending. */
export function watchSending(check: (hosts: string[], port: number | undefined) => Error | undefined): Unpatch {
  return wrapCalls(socketPrototype(), '_writeGeneric', (proceed, args, socket) => {
    if (socket.server || socket.connecting || !socket.remoteAddress) return proceed();
    const error = check([...(socket._host ? [socket._host] : []), socket.remoteAddress], socket.remotePort);
    return error ? (args.at(-1) as (error: Error) => void)(error) : proceed();
  });
}
