// What a worker asks of the main process, and waits for while its event loop goes on turning.
import type { Socket } from 'node:net';
import type { ResourceAddress } from '../../api/marks/resource';
import type { Claims } from '../../system/lock-table';
import { runOwned } from '../cleanup/ownership';
import { unpackAnswer } from '../hosting/crossing';
import { exitWorker, ringMain, send } from './channel';
import { REPLY_FD, type Reply, type Request } from './messages';

const { parse } = JSON;

const waiting = new Map<number, (reply: Reply) => void>();
let socket: Socket | undefined;
let lastTicket = 0;

function listen(): Socket {
  const { Socket } = require('node:net') as typeof import('node:net');
  const opened = new Socket({ fd: REPLY_FD, readable: true, writable: false });
  let unread = '';
  opened.setEncoding('utf8').on('data', (text: string) => {
    const lines = text.split('\n');
    lines[0] = unread + lines[0];
    unread = lines.pop()!;
    for (const reply of lines.map((line) => parse(line) as Reply)) {
      waiting.get(reply.ticket)!(reply);
      waiting.delete(reply.ticket);
    }
    // So that it is not taken for something that a test left open.
    if (waiting.size === 0) opened.unref();
  });
  return opened.on('error', () => {}).on('close', () => exitWorker(0));
}

function tell(request: Request): void {
  send(request);
  ringMain();
}

function ask(request: Request): Promise<Reply> {
  (socket ??= runOwned(undefined, listen)).ref();
  tell(request);
  return new Promise((resolve) => waiting.set(request.ticket, resolve));
}

export async function useResource(resource: ResourceAddress): Promise<unknown> {
  const { answer } = await ask({ type: 'use', ticket: ++lastTicket, resource });
  return unpackAnswer(answer!);
}

export async function lock(claims: Claims | 'everything'): Promise<() => void> {
  const ticket = ++lastTicket;
  await ask(claims === 'everything' ? { type: 'isolate', ticket } : { type: 'lock', ticket, claims: [...claims] });
  return () => tell({ type: 'unlock', ticket });
}
