/** In a bundle of its own, since `import()` does not work in the others, which come from V8's code cache. */
export function nativeImport(url: string): Promise<unknown> {
  return import(url);
}
