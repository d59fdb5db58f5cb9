import type {
  FileFinished,
  Notice,
  RunEvent,
  RunFinished,
  RunStarted,
  TestResult,
  UseCaseResult,
} from '../../src/events/events';

/** A whole run, for what can only be written at its end. */
export interface RunRecord {
  started?: RunStarted;
  results: TestResult[];
  finishedFiles: FileFinished[];
  notices: Notice[];
  coverageText: string;
  useCases: UseCaseResult[];
  finished: RunFinished;
}

/** Gathers the events, and hands them over when the run has finished. */
export function recordRun(
  report: (run: RunRecord) => void,
  keepResult: (result: TestResult) => boolean = () => true,
): { onEvent(event: RunEvent): void } {
  const run: Omit<RunRecord, 'finished'> = {
    results: [],
    finishedFiles: [],
    notices: [],
    coverageText: '',
    useCases: [],
  };
  return {
    onEvent(event: RunEvent): void {
      if (event.type === 'test-finished' && keepResult(event)) run.results.push(event);
      else if (event.type === 'run-started') run.started = event;
      else if (event.type === 'file-finished') run.finishedFiles.push(event);
      else if (event.type === 'notice') run.notices.push(event);
      else if (event.type === 'coverage-reported') run.coverageText += event.text;
      else if (event.type === 'use-cases-checked') run.useCases = event.useCases;
      else if (event.type === 'run-finished') report({ ...run, finished: event });
    },
  };
}
