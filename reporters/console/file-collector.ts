import type { RunEvent, TestResult } from '../../src/events/events';
import { typeErrorsId } from '../../src/events/names';
import { isBlank, type FileReport } from './file-view';

/** Holds each file's results back until the file or the run ends, so that parallel files never interleave. */
export function collectFiles(onFile: (report: FileReport) => void): (event: RunEvent) => void {
  const openFiles = new Map<string, TestResult[]>();
  return (event) => {
    if (event.type === 'test-finished' && event.test.id !== typeErrorsId(event.test.file)) {
      const results = openFiles.get(event.test.file);
      if (results) results.push(event);
      else openFiles.set(event.test.file, [event]);
    } else if (event.type === 'file-finished') {
      const report = { file: event.file, results: openFiles.get(event.file) ?? [], finished: event };
      openFiles.delete(event.file);
      if (!isBlank(report)) onFile(report);
    } else if (event.type === 'run-finished') {
      for (const [file, results] of openFiles) onFile({ file, results });
    }
  };
}
