import type { RunEvent } from '../../src/events/events';
import { labelOf, nameWithProject } from '../../src/events/names';
import type { Reporter, ReporterContext } from '../reporter';
import { toLogText } from '../shared/log-text';
import { formatDuration, formatPlace, indent, joinParagraphs, singleLine } from '../shared/text';
import { createStyle, type Style } from './style';

interface Timed {
  readonly durationMs: number;
  readonly name: string;
  readonly place?: string;
}

/** Holds at most twice `count`, however long the run. */
class Ranking {
  private items: Timed[] = [];

  constructor(private readonly count: number) {}

  add(item: Timed): void {
    if (this.items.push(item) >= 2 * this.count) this.items = this.slowest();
  }

  show(title: string, style: Style): string[] {
    const items = this.slowest();
    const width = items.reduce((most, { durationMs }) => Math.max(most, formatDuration(durationMs).length), 0);
    const lines = items.map(({ durationMs, name, place }) => {
      return `${formatDuration(durationMs).padStart(width)}  ${singleLine(name)}${place ? ` ${style.dim(`(${place})`)}` : ''}`;
    });
    return lines.length > 0 ? [style.bold(title), ...indent(lines)] : [];
  }

  private slowest(): Timed[] {
    return this.items.sort((left, right) => right.durationMs - left.durationMs).slice(0, this.count);
  }
}

/** For `--slowest`. A count of 0 shows nothing. */
export class Slowest {
  private readonly tests: Ranking;
  private readonly files: Ranking;

  constructor(private readonly count: number) {
    [this.tests, this.files] = [new Ranking(count), new Ranking(count)];
  }

  onEvent(event: RunEvent): void {
    if (this.count === 0) return;
    if (event.type === 'file-finished') this.files.add({ durationMs: event.durationMs, name: labelOf(event) });
    if (event.type !== 'test-finished' || event.status === 'skipped' || event.test.kind !== 'test') return;
    const { test, durationMs } = event;
    this.tests.add({ durationMs, name: nameWithProject(test), place: formatPlace(test.location) });
  }

  show(style: Style): string[] {
    return joinParagraphs([this.tests.show('Slowest tests', style), this.files.show('Slowest files', style)]);
  }
}

/** For a run whose standard output is taken by a format that has no place for the lists. */
export function slowestReporter(context: ReporterContext, count: number): Reporter {
  const slowest = new Slowest(count);
  return {
    onEvent(event) {
      slowest.onEvent(event);
      const lines = event.type === 'run-finished' ? slowest.show(createStyle(context.color)) : [];
      if (lines.length > 0) context.write(toLogText(lines));
    },
  };
}
