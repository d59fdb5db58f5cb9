import type { ResourceAddress } from '../../api/marks/resource';
import type { LockMode } from '../../system/lock-table';
import type { EngineMessage, EngineSettings, FileSelection } from '../../engine/host';
import type { SlotCounts } from '../../loader/probes/slot-counts';
import type { NameMapping } from '../../loader/resolve/name-mappings';
import type { DialectSettings } from '../../dialects/settings';
import type { SnapshotSettings, SnapshotUse } from '../../snapshots/records';
import type { Environment } from '../page/choose-environment';
import type { SandboxPolicy } from '../../extensions/sandbox/policy';

export type { ResourceAddress };
export type { EngineSettings, FileSelection, Outcome, PlannedTest, Step } from '../../engine/host';

/**
 * The worker's file descriptors. It appends its messages to the journal, a file, so that telling the main process of
 * every step costs one small write and wakes nobody. Its standard output and error are files too.
 */
export const JOURNAL_FD = 3;
/** Starts the journal's line for a step. Only the latest step matters, so the others need not be parsed. */
export const STEP_MARK = ' ';
/** A socket: commands come in, and one byte goes out when the journal should be read at once. */
export const CONTROL_FD = 4;
/** A socket for the replies to requests, which unlike commands are read while tests run. */
export const REPLY_FD = 5;

/** The most that is kept of what one test prints on one stream. */
export const MAX_OUTPUT_BYTES = 64 * 1024;

/** A value that cannot be sent to another process, named by where it is exported. */
export interface ExportRef {
  path: string;
  /** The way from the module's default export to the value. */
  keys: (string | number)[];
}

export type Counting =
  /** Without `files`, the probes go into the same files as before. */
  | { provider: 'istanbul'; files?: string[] }
  /** The processes and threads that tests start write their counts to the folder. */
  | { provider: 'v8'; childFolder: string };

/** What a worker needs of one project. */
export interface WorkerConfig {
  /** Its name, or empty. */
  project: string;
  workingFolder: string;
  /** The variables that differ from the main process's. `null` removes one. */
  env: Record<string, string | null>;
  engine: EngineSettings;
  setup: string[];
  globalSetup: string[];
  globalTeardown: string[];
  extensions: ExportRef[];
  transform?: ExportRef;
  environment: Environment;
  snapshots: SnapshotSettings;
  /** Policies by tag expression, with the folder that their paths start from. */
  sandbox?: { byTag: Record<string, SandboxPolicy>; base: string };
  share: string[];
  reload: string[];
  dialects: DialectSettings;
  nameMappings: NameMapping[];
  tsconfig?: string;
  cacheFolder?: string;
  /** Present in a run with coverage. */
  counting?: Counting;
  traceLoad: boolean;
  inspect: boolean;
  /** Report the files that each test file used. */
  trackDependencies: boolean;
  oneFileOnly: boolean;
  memoryLimitMb: number;
}

/** What it takes to load the project's files as a worker does. */
export type LoadSettings = Pick<WorkerConfig, 'transform' | 'tsconfig' | 'cacheFolder'> & { root: string };

/** Why a worker cannot take another file. */
export interface Leftover {
  kind: 'global' | 'handle' | 'second load' | 'wrapped patch' | 'memory' | 'blind spot';
  what: string;
  /** Who left it, where that is known: a project file's `path:line`, or a package. */
  place?: string;
  package?: string;
}

/** A `configure` holds for the files that follow it. `run` counts the runs of watch mode. */
export type Command =
  { type: 'configure'; config: WorkerConfig; run: number } | { type: 'run'; selection: FileSelection };

export interface V8Function {
  functionName: string;
  isBlockCoverage: boolean;
  ranges: { startOffset: number; endOffset: number; count: number }[];
}

/**
 * V8's counts for one script since they were last taken. A module that many files use mostly gives the same ranges
 * each time, so those are sent once, under a name, and after that only their counts.
 */
export type ScriptCounts =
  | {
      path: string;
      functions: V8Function[];
      layout?: string;
      /** Sent the first time only. */
      script?: { code: string; source: string; mapJson: string };
    }
  | { layout: string; counts: number[] };

export interface Printed {
  stream: 'stdout' | 'stderr';
  text: string;
  cutBytes: number;
  /** Where in its file the next output starts. */
  nextOffset: number;
}

export interface SentError {
  message: string;
  /** The lines of its stack, each after a line break. */
  frames: string;
  cause?: SentError;
}

/** `value` is serialized. */
export type ResourceAnswer = { value: string } | { error: SentError };

/** All but `unlock`, which names the ticket of a `lock` or an `isolate`, get a reply. */
export type Request =
  | { type: 'use'; ticket: number; resource: ResourceAddress }
  | { type: 'lock'; ticket: number; claims: [key: string, mode: LockMode][] }
  | { type: 'isolate'; ticket: number }
  | { type: 'unlock'; ticket: number };

export interface Reply {
  ticket: number;
  answer?: ResourceAnswer;
}

export type WorkerMessage =
  | EngineMessage
  | SnapshotUse
  | Request
  /** Among tests that overlap, the one whose code runs from now on. */
  | { type: 'turn'; id: string }
  | { type: 'file-started' }
  | ({ type: 'output' } & Printed)
  /** Between these two, the worker is compiling or loading a package. */
  | { type: 'pause' | 'resume' }
  | { type: 'trace'; path: string; importer: string; origin: string }
  | { type: 'coverage'; scripts: ScriptCounts[] | SlotCounts[] }
  /** With `retires`, the worker takes no further file. */
  | { type: 'file-done'; durationMs: number; retires: boolean; leftover?: Leftover; dependencies?: string[] }
  /** The worker ends in the middle of the file, which a new one is to take up. */
  | { type: 'file-abandoned'; leftover: Leftover };
