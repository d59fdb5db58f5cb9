import { isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { StackFrame } from '../../events/events';
import { projectPath } from '../../system/paths';

export interface FrameRules {
  readonly root: string;
  readonly runnerFolder: string;
}

const MAX_FRAMES = 30;

const OUR_LIBRARY = /[\\/]node_modules[\\/](?:expect|jest-each|chai|@vitest|tinyspy|vitest-spy-3)[\\/]/;

/** Names and paths can both hold parentheses, so the path is found by how it starts. */
const FRAME = /^\s+at (?:async )?(?:(.*?) \()??((?:file:\/\/|\/|[A-Za-z]:[\\/]|\\\\).*):(\d+):(\d+)\)?$/;

/** The frames of a V8 stack that lie in files, less the runner's own. */
export function readFrames(stack: string, message: string, { root, runnerFolder }: FrameRules): StackFrame[] {
  // A message can quote another stack, which is not this error's.
  const messageAt = message === '' ? -1 : stack.indexOf(message);
  const lines = (messageAt < 0 ? stack : stack.slice(messageAt + message.length)).split('\n');
  const frames = lines.flatMap((text): StackFrame[] => {
    const [, name, place, line, column] = (text.length < 2000 && !text.includes('eval at ') && FRAME.exec(text)) || [];
    const path = place?.startsWith('file://') ? fileURLToPath(place) : place;
    if (!path || !isAbsolute(path) || path.startsWith(runnerFolder) || OUR_LIBRARY.test(path)) return [];
    const frame = { file: projectPath(root, path), line: Number(line), column: Number(column) };
    return [name && !name.endsWith('<anonymous>') ? { name, ...frame } : frame];
  });
  return frames.slice(0, MAX_FRAMES);
}

export function isInProject({ file }: StackFrame): boolean {
  return !/(?:^|\/)node_modules\//.test(file);
}
