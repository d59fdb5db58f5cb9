import { spawn, type ChildProcess } from 'node:child_process';
import { endGroup } from '../../system/process-group';
import type { LoadSettings, ResourceAddress, ResourceAnswer, SentError } from '../../worker/channel/messages';
import type { HostCommand, HostJob, HostMessage } from '../../worker/hosting/messages';
import { inheritedFlags } from '../processes/inherited-flags';
import { starterNamed } from '../processes/starter';

/** How long a start that is interrupted may go on. */
const START_GRACE_MS = 3000;
/** A host whose start ran out of time may be spinning, and so is not waited for as long again. */
const STUCK_CLOSE_MS = 2000;
/** A program that left the host's process group can keep its output open. */
const OUTPUT_GRACE_MS = 200;

export interface HostListener {
  use(resource: ResourceAddress): Promise<ResourceAnswer>;
  onOutput(text: string): void;
  onFault(level: 'warning' | 'error', error: SentError): void;
}

export interface HostPlan {
  /** Starts a sentence about it. */
  readonly subject: string;
  readonly job: HostJob;
  readonly settings: LoadSettings;
  readonly workingFolder: string;
  readonly env: NodeJS.ProcessEnv;
  /** For starting, and again for closing. 0 means no limit. */
  readonly timeout: number;
}

/** The main process's end of the process that holds one resource, or the global set-up. */
export class HostHandle {
  /** The project files that it has loaded. */
  readonly files = new Set<string>();
  /** Its value, or why it has none, which may change if its process ends. */
  answer: Promise<ResourceAnswer>;
  state: 'starting' | 'up' | 'failed' = 'starting';
  private readonly child: ChildProcess;
  private readonly ended: Promise<void>;
  private settle!: (answer: ResourceAnswer) => void;
  private timer?: NodeJS.Timeout;
  private closing?: Promise<void>;
  private isEndExpected = false;
  private isGone = false;

  constructor(
    private readonly plan: HostPlan,
    private readonly listener: HostListener,
  ) {
    const { job, settings, env, timeout } = plan;
    this.answer = new Promise((resolve) => (this.settle = resolve));
    this.child = spawn(process.execPath, [...inheritedFlags(), starterNamed('host')], {
      cwd: plan.workingFolder,
      env,
      // The last pipe only tells the host's guard, by closing, that this process is gone.
      stdio: ['ignore', 'pipe', 'pipe', 'ipc', 'pipe'],
      // In a group of its own, Ctrl-C does not reach it, so that it can be closed in order. On Windows it would
      // otherwise be killed together with this process.
      detached: true,
      windowsHide: true,
    });
    for (const output of [this.child.stdout, this.child.stderr])
      output?.setEncoding('utf8').on('data', listener.onOutput);
    this.child.stdio?.[4]?.on('error', () => {});
    this.child.on('message', (message: HostMessage) => this.receive(message));
    this.ended = this.waitForEnd().then((how) => this.conclude(how));
    this.send({ type: 'start', job, settings });
    if (timeout > 0) this.timer = setTimeout(() => this.giveUpStart(), timeout);
  }

  close(limit = this.plan.timeout, graceMs = START_GRACE_MS): Promise<void> {
    if (this.closing || this.isGone) return this.ended;
    clearTimeout(this.timer);
    this.send({ type: 'close', graceMs });
    const giveUp = (): void => {
      if (this.state === 'up') this.report('error', `did not close within ${limit} ms, so its process was stopped.`);
      this.isEndExpected = true;
      this.kill();
    };
    if (limit > 0) this.timer = setTimeout(giveUp, limit + (this.state === 'starting' ? graceMs : 0));
    else if (this.state === 'starting') this.timer = setTimeout(giveUp, STUCK_CLOSE_MS + graceMs);
    return (this.closing = this.ended);
  }

  private send(command: HostCommand): void {
    if (this.child.connected) this.child.send(command, () => {});
  }

  private receive(message: HostMessage): void {
    switch (message.type) {
      case 'loaded':
        return void this.files.add(message.path);
      case 'use':
        return void this.listener
          .use(message.resource)
          .then((answer) => this.send({ type: 'answer', ticket: message.ticket, answer }));
      case 'started':
        if (this.state !== 'starting') return;
        if (!this.closing) clearTimeout(this.timer);
        if ('error' in message.answer) return this.fail(this.explain('failed to start:', message.answer.error));
        this.state = 'up';
        return this.settle(message.answer);
      case 'stray-error':
        return this.report('warning', 'threw an error that nothing caught:', message.error);
      case 'close-error':
        return this.report('error', 'failed to close:', message.error);
      case 'closed':
        this.isEndExpected = true;
    }
  }

  private giveUpStart(): void {
    const remedy = 'If it needs longer, raise its limit: defineResource(start, { timeout }).';
    this.fail(this.explain(`timed out: it did not start within ${this.plan.timeout} ms. ${remedy}`));
    void this.close(STUCK_CLOSE_MS, 0);
  }

  private explain(what: string, error?: SentError): SentError {
    return { frames: '', ...error, message: `${this.plan.subject} ${what} ${error?.message ?? ''}`.trimEnd() };
  }

  private report(level: 'warning' | 'error', what: string, error?: SentError): void {
    this.listener.onFault(level, this.explain(what, error));
  }

  private fail(error: SentError): void {
    this.state = 'failed';
    this.settle({ error });
    this.answer = Promise.resolve({ error });
  }

  private waitForEnd(): Promise<string> {
    return new Promise((resolve) => {
      this.child.on('error', (error) => resolve(`could not start: ${error.message}`));
      this.child.on('exit', (code, signal) => {
        const finish = (): void => resolve(signal ? `was killed by ${signal}` : `exited with code ${code}`);
        this.kill();
        this.isGone = true;
        this.child.on('close', finish);
        setTimeout(() => setImmediate(finish), OUTPUT_GRACE_MS).unref();
      });
    });
  }

  private conclude(how: string): void {
    this.isGone = true;
    clearTimeout(this.timer);
    for (const pipe of this.child.stdio ?? []) pipe?.destroy();
    if (this.state === 'failed') return;
    const error = this.explain(`${this.state === 'up' ? 'was lost' : 'failed to start'}: its process ${how}.`);
    // A closing step may well end with `process.exit(0)`.
    const isAsAsked = this.isEndExpected || (this.closing !== undefined && this.child.exitCode === 0);
    if (this.state === 'up' && !isAsAsked) this.listener.onFault('error', error);
    this.fail(error);
  }

  /** Also ends the processes that it started and left running. */
  private kill(): void {
    if (!this.isGone) endGroup(this.child);
  }
}
