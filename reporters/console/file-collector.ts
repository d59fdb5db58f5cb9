import type { RunEvent, TestResult } from '../../src/events/events';
import { labelOf, typeErrorsId } from '../../src/events/names';
import { countResult, emptyTotals } from '../../src/events/totals';
import { isBlank, isNoteworthy, testCountOf, type FileReport } from './file-view';

/**
 * Holds each file's results back until the file or the run ends, so that parallel files never interleave. Of a file
 * with more tests than `mostListed` gives, only the noteworthy ones are kept.
 */
export function collectFiles(
  mostListed: () => number,
  onFile: (report: FileReport) => void,
): (event: RunEvent) => void {
  const openFiles = new Map<string, FileReport>();
  const reportOf = (file: string): FileReport => openFiles.get(file) ?? { file, totals: emptyTotals(), listed: [] };

  function add(result: TestResult): void {
    const report = reportOf(labelOf(result.test));
    openFiles.set(report.file, report);
    countResult(report.totals, result);
    const excess = testCountOf(report) - mostListed();
    if (excess === 1) report.listed = report.listed.filter(isNoteworthy);
    if (excess <= 0 || isNoteworthy(result)) report.listed.push(result);
  }

  return (event) => {
    if (event.type === 'test-finished' && event.test.id !== typeErrorsId(event.test.file)) {
      add(event);
    } else if (event.type === 'file-finished') {
      const report = { ...reportOf(labelOf(event)), finished: event };
      openFiles.delete(report.file);
      if (!isBlank(report)) onFile(report);
    } else if (event.type === 'run-finished') {
      for (const report of openFiles.values()) onFile(report);
    }
  };
}
