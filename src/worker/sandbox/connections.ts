import type { Socket as UdpSocket } from 'node:dgram';
import { resolve } from 'node:path';
import { isSocketPath, parseEndpoint, type Endpoint } from '../../extensions/sandbox/policy';
import { nextTurn } from '../../system/clock';
import { watchSending } from '../../system/node-internals/sockets';
import { wrapCalls, type Unpatch } from '../../system/patches';
import { foldCase } from '../../system/spelling';
import { matcherOf } from '../loading/shared-packages';
import type { Warden } from './warden';

const { nextTick } = process;
const { fetch: realFetch } = globalThis;

function plainHost(host: string): string {
  const plain = host.toLowerCase().replace(/^::ffff:(?=\d+\.)|\.$/g, '');
  return ['127.0.0.1', '::1', '0.0.0.0', '::'].includes(plain) ? 'localhost' : plain;
}

function allows(entry: string, { host, port }: Endpoint, root: string): boolean {
  if (entry === '*') return true;
  if (port === undefined) return isSocketPath(entry) && matcherOf([foldCase(resolve(root, entry))])(foldCase(host));
  const allowed = parseEndpoint(entry)!;
  return (allowed.port ?? port) === port && [host, plainHost(host)].some(matcherOf([plainHost(allowed.host)]));
}

function show({ host, port }: Endpoint): string {
  return port === undefined ? host : `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

/** Reads the arguments of `socket.connect`, which `net.connect` passes as one list. */
function endpointOf(args: unknown[]): Endpoint {
  const [first, second] = Array.isArray(args[0]) ? (args[0] as unknown[]) : args;
  const isPath = typeof first === 'string' && Number.isNaN(Number(first));
  const options = typeof first === 'object' ? first : isPath ? { path: first } : { port: first, host: second };
  const { path, host, port } = (options ?? {}) as Record<string, unknown>;
  if (path && typeof path === 'string') return { host: resolve(path) };
  return { host: host && typeof host === 'string' ? host : 'localhost', port: Number(port) };
}

function datagramEndpointOf(args: unknown[], socket: UdpSocket): Endpoint {
  try {
    const { address, port } = socket.remoteAddress();
    return { host: address, port };
  } catch {
    // It is not connected, so the arguments say where: after the message, and after its offset and length if given.
    return endpointOf(args.slice(typeof args[2] === 'number' ? 3 : 1));
  }
}

export function guardConnections(warden: Warden): Unpatch[] {
  const net = require('node:net') as typeof import('node:net');
  const dgram = require('node:dgram') as typeof import('node:dgram');

  /** `names` are those of one endpoint. */
  const check = (...names: Endpoint[]): Error | undefined => {
    const policy = warden.policy();
    if (!policy || policy.connect?.some((entry) => names.some((name) => allows(entry, name, warden.root)))) return;
    return warden.refuse('connect', show(names[0]!), show(names[0]!));
  };

  const connecting = wrapCalls(net.Socket.prototype, 'connect', (proceed, args, socket) => {
    const error = check(endpointOf(args));
    if (!error) return proceed();
    // Like a refusal by the other side, it arrives when the caller has had the time to listen for it.
    void nextTurn().then(() => socket.destroy(error));
    return Object.assign(socket, { connecting: true });
  });

  // A pool or a keep-alive agent may hold a connection from before the test.
  const sending = watchSending((hosts, port) => check(...hosts.map((host) => ({ host, port }))));

  const datagrams = wrapCalls(dgram.Socket.prototype, 'send', (proceed, args, socket) => {
    const error = check(datagramEndpointOf(args, socket));
    const callback = args.at(-1);
    if (!error) return proceed();
    if (typeof callback === 'function') nextTick(callback, error);
  });

  // A test's own stub must stay what it is.
  if (!realFetch || globalThis.fetch !== realFetch) return [connecting, sending, datagrams];
  const fetching = wrapCalls(globalThis, 'fetch', (proceed, [input]) => {
    const text = warden.policy() && String((input as Partial<Request> | undefined)?.url ?? input);
    const url = text && URL.canParse(text) && new URL(text);
    if (url) warden.expect(`${url.hostname}:${url.port || (url.protocol === 'https:' ? 443 : 80)}`);
    return proceed();
  });
  return [connecting, sending, datagrams, fetching];
}
