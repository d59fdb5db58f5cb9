export interface Place {
  readonly path: string;
  readonly line: number;
  readonly column: number;
}

export function frameAt({ path, line, column }: Place, name?: string): string {
  return name ? `\n    at ${name} (${path}:${line}:${column})` : `\n    at ${path}:${line}:${column}`;
}

/** An error whose stack is one place in the user's source, since the loader's own frames would not help. */
export function errorAt(error: Error, place: Place): Error {
  error.stack = `${error.name}: ${error.message}${frameAt(place)}`;
  return error;
}

export function codedError(code: string, message: string): Error {
  return Object.assign(new Error(message), { code });
}
