import type { Project } from '../projects';
import { runCommand, type Command } from './command';
import type { Listing } from './formats';

/** A monorepo can have a hundred projects. */
const MAX_AT_ONCE = 4;

let running = 0;
const waiting: (() => void)[] = [];

/** Runs `list --json`. Gives what to tell the user where there is no list. */
export async function list(project: Project, command: Omit<Command<Listing>, 'onMessage'>): Promise<Listing | string> {
  if (++running > MAX_AT_ONCE) await new Promise<void>((resolve) => waiting.push(resolve));
  try {
    let listing: Listing | undefined;
    const { complaint } = await runCommand<Listing>(project, {
      ...command,
      args: ['list', '--json', '--pass-with-no-tests', ...command.args],
      onMessage: (message) => void (message.tests && (listing = message)),
    });
    if (!listing) return complaint;
    return listing.version === 1 ? listing : 'Update this extension: the annot-test in this project is too new for it.';
  } finally {
    running--;
    waiting.shift()?.();
  }
}
