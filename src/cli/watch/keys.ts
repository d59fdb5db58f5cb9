import { emitKeypressEvents, type Key } from 'node:readline';
import { defuse } from '../../../reporters/shared/log-text';
import type { TextOutput } from '../environment';

export type WatchCommand =
  | { type: 'all' | 'failed' | 'again' | 'update' | 'clear' | 'quit' | 'interrupt' }
  | { type: keyof typeof PROMPTS; text: string };

export const KEY_HELP =
  'Keys: a all, f failed, p path, n name, t tag, c clear filters, u update snapshots, Enter again, q quit';

const COMMANDS: Record<string, WatchCommand> = {
  a: { type: 'all' },
  f: { type: 'failed' },
  c: { type: 'clear' },
  u: { type: 'update' },
  r: { type: 'again' },
  return: { type: 'again' },
  q: { type: 'quit' },
};
const ASKING: Record<string, keyof typeof PROMPTS> = { p: 'path', n: 'name', t: 'tag' };
const PROMPTS = { path: 'Part of a path: ', name: 'Name or /regex/: ', tag: 'Tag expression: ' };

/** Turns keys into commands, and reads the line that a filter needs. Returns what stops it. */
export function readKeys(output: TextOutput, onCommand: (command: WatchCommand) => void): () => void {
  const { stdin } = process;
  let typing: { type: keyof typeof PROMPTS; text: string } | undefined;

  function type(line: NonNullable<typeof typing>, text: string | undefined, key: Key): void {
    const isEntered = key.name === 'return' || key.name === 'enter';
    if (isEntered || key.name === 'escape') {
      typing = undefined;
      output.write(stdin.isTTY ? '\n' : `${defuse(line.text)}\n`);
      if (isEntered) onCommand(line);
      return;
    }
    if (key.name === 'backspace') line.text = [...line.text].slice(0, -1).join('');
    else if (text !== undefined && !/\p{Cc}/u.test(text)) line.text += text;
    if (stdin.isTTY) output.write(`\r\x1b[2K${PROMPTS[line.type]}${line.text}`);
  }

  function onKey(text: string | undefined, key: Key): void {
    if (key.ctrl && key.name === 'c') return onCommand({ type: 'interrupt' });
    if (key.ctrl && key.name === 'd') return onCommand({ type: 'quit' });
    if (typing) return type(typing, text, key);
    if (Object.hasOwn(ASKING, key.name ?? '')) {
      typing = { type: ASKING[key.name!]!, text: '' };
      output.write(PROMPTS[typing.type]);
    } else if (Object.hasOwn(COMMANDS, key.name ?? '')) {
      onCommand(COMMANDS[key.name!]!);
    }
  }

  emitKeypressEvents(stdin);
  if (stdin.isTTY) stdin.setRawMode(true);
  stdin.on('keypress', onKey).on('error', () => {});
  return () => {
    if (stdin.isTTY) stdin.setRawMode(false);
    stdin.off('keypress', onKey).pause();
  };
}
