import { errorAt } from '../load-error';

export function parseJson(text: string, path: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const before = text.slice(0, Number(/position (\d+)/.exec(message)?.[1] ?? 0)).split('\n');
    throw errorAt(new SyntaxError(`${path}: ${message}`), {
      path,
      line: before.length,
      column: before.at(-1)!.length + 1,
    });
  }
}
