import { demand } from '../../api/marks/test-annotation';
import { demandOptions, isListOfText } from '../options';

/** What a test may touch. What is not listed is refused. */
export interface SandboxPolicy {
  /** `host`, `host:port`, `*.domain`, or the path of a socket. */
  connect?: readonly string[];
  /** Files, folders or globs, besides any `@TempDir`. */
  write?: readonly string[];
  /** Programs, by name or by path. */
  spawn?: readonly string[];
}

export interface Endpoint {
  /** For a socket file or a named pipe, its path. */
  readonly host: string;
  readonly port?: number;
}

export function isSocketPath(text: string): boolean {
  return /^(?:\.{0,2}\/|\\\\)/.test(text);
}

export function parseEndpoint(text: string): Endpoint | undefined {
  if (isSocketPath(text) || /^[\da-f]*:[\da-f]*:[\da-f:.]*$/i.test(text)) return { host: text };
  const [, name, address, port] = /^(?:([\w.*-]+)|\[([\da-f:.]+)\])(?::(\d{1,5}|\*))?$/i.exec(text) ?? [];
  const host = name ?? address;
  // A bare number is a port that lacks its host.
  if (host === undefined || /^\d+$/.test(host) || Number(port) > 65535) return undefined;
  return { host, port: port === undefined || port === '*' ? undefined : Number(port) };
}

export function readPolicy(given: SandboxPolicy = {}): SandboxPolicy {
  const isList = (value: unknown): boolean => isListOfText(value) && !(value as string[]).includes('');
  const policy = demandOptions(given, {
    connect: [isList, 'a list of hosts'],
    write: [isList, 'a list of paths'],
    spawn: [isList, 'a list of programs'],
  });
  const unclear = policy.connect?.find((text) => !parseEndpoint(text));
  demand(unclear === undefined, `has '${unclear}' in connect. Write a host, host:port, or the path of a socket.`);
  return policy;
}
