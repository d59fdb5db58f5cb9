import type { Turn } from './turns';

/**
 * Under `--repeat`, only the last repetition's snapshots are written. So that a value which varies is still found
 * out, each is held to the one that an earlier repetition accepted.
 */
export class Repetitions {
  private readonly byTest = new Map<string, Map<string, { repetition: number; texts: readonly string[] }>>();

  earlier({ take, name, ordinal }: Turn): readonly string[] | undefined {
    const kept = take && this.byTest.get(take.attempt.info.id)?.get(`${name} ${ordinal}`);
    return kept && kept.repetition !== take.attempt.repetition ? kept.texts : undefined;
  }

  accept({ take, name, ordinal }: Turn, texts: readonly string[]): void {
    if (take?.attempt.repetition === undefined) return;
    const { info, repetition } = take.attempt;
    if (!this.byTest.has(info.id)) this.byTest.set(info.id, new Map());
    this.byTest.get(info.id)!.set(`${name} ${ordinal}`, { repetition, texts });
  }

  endTest(id: string): void {
    this.byTest.delete(id);
  }
}
