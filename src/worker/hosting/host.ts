// The process in which one shared resource, or the global set-up, lives for a whole run.
import { findResource, Resource, type ResourceAddress, type ResourceContext } from '../../api/marks/resource';
import { startTimer, stopTimer } from '../../system/clock';
import { replaceMember } from '../../system/patches';
import { isWindows } from '../../system/platform';
import type { LoadSettings, ResourceAnswer } from '../channel/messages';
import { openProgram } from '../children/run-program';
import { packError, packValue, unpackAnswer } from './crossing';
import { startGlobalSetup } from './global-setup';
import type { HostCommand, HostJob, HostMessage } from './messages';
import { guardAgainstOrphans, ORPHAN_CLOSE_SECONDS } from './orphan-guard';

type Import = (path: string) => Promise<unknown>;

const MAX_DELAY_MS = 2 ** 31 - 1;

const sendToMain = process.send!.bind(process);
const closers: (() => unknown)[] = [];
const answers: ((answer: ResourceAnswer) => void)[] = [];
const controller = new AbortController();
let starting: Promise<void> | undefined;
let failStart: ((error: unknown) => void) | undefined;
let closing: Promise<void> | undefined;

function send(message: HostMessage): Promise<void> {
  return new Promise((resolve) => sendToMain(message, undefined, undefined, () => resolve()));
}

const context: ResourceContext = {
  signal: controller.signal,
  onClose(close) {
    if (typeof close !== 'function') throw new TypeError('onClose needs a function, as in onClose(() => db.stop()).');
    closers.push(close);
  },
  async use<Value>(resource: Resource<Value>) {
    if (!(resource instanceof Resource))
      throw new TypeError('use needs what defineResource returned. Check the import.');
    const keepAlive = startTimer(() => {}, MAX_DELAY_MS);
    const answer = await new Promise<ResourceAnswer>(
      (resolve) => void send({ type: 'use', ticket: answers.push(resolve) - 1, resource: resource.address }),
    );
    stopTimer(keepAlive);
    return unpackAnswer(answer) as Value;
  },
};

async function startResource(address: ResourceAddress, load: Import): Promise<unknown> {
  await load(address.path);
  const resource = findResource(address);
  if (resource) return resource.start(context);
  throw new Error('Loading its module alone does not define it. Call defineResource at the top level of a module.');
}

/** Meanwhile the channel keeps nothing alive, so that a start that can never end is noticed at once. */
async function start(job: HostJob, settings: LoadSettings): Promise<void> {
  const run = async (): Promise<string> => {
    const load = await openProgram(settings, { onUse: (path) => void send({ type: 'loaded', path }) });
    return packValue(
      await ('resource' in job
        ? startResource(job.resource, load)
        : startGlobalSetup(job, load, settings.root, context.onClose)),
    );
  };
  process.channel!.unref();
  process.once('beforeExit', () => failStart?.(new Error('It waits for a promise that nothing is left to settle.')));
  const answer = await new Promise<ResourceAnswer>((resolve) => {
    failStart = (error) => resolve({ error: packError(error) });
    run().then((value) => resolve({ value }), failStart);
  });
  failStart = undefined;
  process.channel?.ref();
  await send({ type: 'started', answer });
}

async function close(graceMs: number): Promise<void> {
  controller.abort();
  await Promise.race([starting, new Promise((resolve) => startTimer(resolve, graceMs))]);
  for (let closer = closers.pop(); closer; closer = closers.pop()) {
    try {
      await closer();
    } catch (error) {
      await send({ type: 'close-error', error: packError(error) });
    }
  }
  await send({ type: 'closed' });
  if (process.connected) process.exit(0);
  else endWithChildren();
}

function endWithChildren(): void {
  if (isWindows) process.exit(1);
  else process.kill(-process.pid, 'SIGKILL');
}

export function serveAsHost(): void {
  const askForTime = guardAgainstOrphans();
  const closeOnce = (graceMs: number): void => {
    if (closing) return;
    askForTime();
    closing = close(graceMs);
  };
  // Code that reports to a parent process, as for pm2, must not reach ours.
  replaceMember(process, 'send', () => true);
  Error.stackTraceLimit = 30;
  // With the main process gone, printing fails, and that must not stop the closing.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  process.on('uncaughtException', (error) =>
    failStart ? failStart(error) : void send({ type: 'stray-error', error: packError(error) }),
  );
  process.on('message', (command: HostCommand) => {
    if (command.type === 'start') starting = start(command.job, command.settings);
    else if (command.type === 'answer') answers[command.ticket]!(command.answer);
    else closeOnce(command.graceMs);
  });
  process.on('disconnect', () => {
    startTimer(endWithChildren, ORPHAN_CLOSE_SECONDS * 1000);
    closeOnce(0);
  });
}
