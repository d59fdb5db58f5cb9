type Members = Record<string, unknown>;

/** The native half of a built-in module. It is empty where Node refuses it, and then tests cannot reach it either. */
export function openBinding<Binding = Members>(name: string): Partial<Binding> {
  const { noDeprecation } = process;
  try {
    if (!noDeprecation) process.noDeprecation = true;
    return (process as unknown as { binding(name: string): Binding }).binding(name);
  } catch {
    return {};
  } finally {
    if (!noDeprecation) delete (process as { noDeprecation?: boolean }).noDeprecation;
  }
}
