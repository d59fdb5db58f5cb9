// This folder holds all that the runner knows of Node beyond its documentation. Each such API is probed once. Where one
// is missing, a shortcut is given up, and a guarantee is either kept another way or refused with `NodeLacks`.
import { wrapCalls } from '../patches';

export type Natives = Record<string, unknown>;

const internals = process as unknown as { binding?(name: string): Natives };
const { binding: realBinding } = internals;
const opened = new Map<string, Natives>();

export class NodeLacks extends Error {
  override readonly name = 'UnsupportedNode';

  /** `guarantee` starts a sentence: "The sandbox cannot watch writes". */
  constructor(guarantee: string, why: string) {
    super(
      `${guarantee} on Node ${process.versions.node}: ${why}.\nUpgrade annot-test, or use another version of Node.`,
    );
  }
}

/** Keeps the answer of a probe. One that throws has found nothing. */
export function probeOnce(probe: () => boolean): () => boolean {
  let answer: boolean | undefined;
  return () => {
    try {
      return (answer ??= probe());
    } catch {
      return (answer = false);
    }
  };
}

function open(name: string): Natives {
  const { noDeprecation } = process;
  try {
    if (!noDeprecation) process.noDeprecation = true;
    return realBinding!.call(process, name);
  } catch {
    return {};
  } finally {
    if (!noDeprecation) delete (process as { noDeprecation?: boolean }).noDeprecation;
  }
}

/** The native half of a built-in module. It is empty where Node refuses it, and then tests cannot reach it either. */
export function openBinding(name: string): Natives {
  if (!opened.has(name)) opened.set(name, open(name));
  return opened.get(name)!;
}

/** Tells of each binding that is asked for, unless each caller gets a copy. */
export function onBindingOpened(listener: (binding: unknown) => void): void {
  if (!realBinding) return;
  wrapCalls(process, 'binding', (proceed) => {
    const binding = proceed();
    if (binding === proceed()) listener(binding);
    return binding;
  });
}
