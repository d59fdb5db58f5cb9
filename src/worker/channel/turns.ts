// Keeps the journal true while the engine waits for something other than one step: for a lock, or for tests that overlap.
import { createHook } from 'node:async_hooks';
import type { EngineMessage, EngineSettings, Step, StepOwner } from '../../engine/host';
import { startTimer, stopTimer } from '../../system/clock';
import { currentOwner, runOwned } from '../cleanup/ownership';
import { send } from './channel';

/** Well within the time that the watchdog adds to a step's limit. */
const HEARTBEAT_MS = 250;
const MIN_IDLE_LIMIT_MS = 5000;

/** Says whose code is about to run, so that what is printed, and a loop that never yields, go to the right test. */
export class Turns {
  /** The step that each overlapping test is in. */
  private readonly steps = new Map<string, Step>();
  private readonly idle: Step;
  private readonly hook = createHook({ before: () => this.turnTo((currentOwner() as StepOwner | undefined)?.id) });
  private current?: string;
  private isOverlapping = false;
  private waits = 0;
  private heartbeat?: NodeJS.Timeout;

  constructor(file: string, { timeout, timeoutsOff }: EngineSettings) {
    this.idle = {
      id: file,
      scope: 'file',
      during: 'Code that runs outside any test',
      location: { file, line: 1 },
      timeout: timeoutsOff || timeout === 0 ? 0 : Math.max(timeout, MIN_IDLE_LIMIT_MS),
    };
  }

  send(message: EngineMessage): void {
    if (this.isOverlapping) this.follow(message);
    send(message);
  }

  whileWaiting<Value>(promise: Promise<Value>): Promise<Value> {
    return promise.finally(this.keepAlive());
  }

  /** Returns the function that ends it. */
  beginOverlap(): () => void {
    const stopBeating = this.keepAlive();
    this.isOverlapping = true;
    this.hook.enable();
    return () => {
      this.hook.disable();
      this.isOverlapping = false;
      this.steps.clear();
      stopBeating();
    };
  }

  /** Only a worker that turns its event loop can keep this up, so the watchdog still finds one that is stuck. */
  private keepAlive(): () => void {
    const beat = (): void => {
      this.current = undefined;
      send({ type: 'step', ...this.idle });
      this.heartbeat = runOwned(undefined, () => startTimer(beat, HEARTBEAT_MS));
    };
    if (this.waits++ === 0) beat();
    return () => void (--this.waits === 0 && stopTimer(this.heartbeat));
  }

  private follow(message: EngineMessage): void {
    if (message.type === 'step') {
      this.steps.set(message.id, message);
      if (message.id !== this.current) send({ type: 'turn', id: (this.current = message.id) });
    } else if (message.type === 'started' || message.type === 'finished') {
      this.steps.delete(message.id);
      this.current = undefined;
    }
  }

  private turnTo(id: string | undefined): void {
    if (id === undefined || id === this.current) return;
    send({ type: 'turn', id: (this.current = id) });
    send({ type: 'step', ...(this.steps.get(id) ?? this.idle) });
  }
}
