// What the main process and a host say to each other. A host is the process of one resource, or of the global set-up.
import type { ResourceAddress } from '../../api/marks/resource';
import type { LoadSettings, ResourceAnswer, SentError } from '../channel/messages';

export interface SetupJob {
  readonly globalSetup: string[];
  readonly globalTeardown: string[];
  readonly project: string;
}

export type HostJob = { resource: ResourceAddress } | SetupJob;

export type HostCommand =
  | { type: 'start'; job: HostJob; settings: LoadSettings }
  | { type: 'answer'; ticket: number; answer: ResourceAnswer }
  /** A start that is under way gets `graceMs` to end, since it may be about to say how it is closed. */
  | { type: 'close'; graceMs: number };

export type HostMessage =
  | { type: 'started'; answer: ResourceAnswer }
  | { type: 'use'; ticket: number; resource: ResourceAddress }
  | { type: 'loaded'; path: string }
  | { type: 'stray-error' | 'close-error'; error: SentError }
  | { type: 'closed' };

/** The value of the global set-up. */
export interface SetupResult {
  /** The variables that it changed, with `null` for those that it removed. */
  readonly env: Record<string, string | null>;
  /** What it gave to `provide`, serialized. */
  readonly provided?: string;
}
