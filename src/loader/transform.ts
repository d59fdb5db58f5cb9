/** Returns TypeScript or JavaScript to use in place of a file's text, or `undefined` to leave it as it is. */
export type Transform = (source: string, path: string) => string | undefined;
