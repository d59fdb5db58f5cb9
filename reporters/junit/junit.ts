import type { FileFinished, TestResult } from '../../src/events/events';
import { labelOf } from '../../src/events/names';
import { toLogMarkup } from '../shared/log-text';
import type { Reporter, ReporterContext } from '../reporter';
import { groupBy, sortByFile } from '../shared/results';
import { recordRun, type RunRecord } from '../shared/run-record';
import { classnameOf, nameCases } from './case-names';
import { isAssertionFailure, testCaseElement } from './test-case';
import { element, formatSeconds, outputElements, type Attributes } from './xml';

export interface JunitOptions {
  /** Puts `file` and `line` on each case, as GitLab wants and Jenkins's schema forbids. */
  locations: boolean;
}

function countsOf(results: TestResult[]): Attributes {
  const failed = results.filter(({ status }) => status === 'failed');
  const failures = failed.filter(({ errors }) => isAssertionFailure(errors)).length;
  return { tests: results.length, failures, errors: failed.length - failures };
}

function tagElements(results: TestResult[]): string[] {
  const tags = [...new Set(results.flatMap(({ test }) => test.tags))].sort();
  const properties = tags.flatMap((value) => element('property', { name: 'tag', value }));
  return tags.length > 0 ? element('properties', {}, properties) : [];
}

function suiteElements(run: RunRecord, { locations }: JunitOptions): string[] {
  const results = sortByFile(run.results);
  const names = nameCases(results.map(({ test }) => test));
  const unreportedOutput = new Map<string, FileFinished>(run.finishedFiles.map((event) => [labelOf(event), event]));

  function caseElement(result: TestResult): string[] {
    const { file, line } = result.test.location;
    return testCaseElement(result, { ...names.get(result.test), ...(locations && { file, line }) });
  }

  return [...groupBy(results, ({ test }) => `${labelOf(test)}\0${test.className}`).values()].flatMap((members) => {
    const [{ test }] = members;
    // What a file printed outside its tests goes to its first suite.
    const output = unreportedOutput.get(labelOf(test));
    unreportedOutput.delete(labelOf(test));
    const attributes = {
      name: classnameOf(test),
      file: test.file,
      ...countsOf(members),
      skipped: members.filter(({ status }) => status === 'skipped').length,
      time: formatSeconds(members.reduce((sum, { durationMs }) => sum + durationMs, 0)),
      timestamp: run.started?.startedAt,
    };
    const children = [
      ...tagElements(members),
      ...members.flatMap(caseElement),
      ...(output ? outputElements(output) : []),
    ];
    return element('testsuite', attributes, children);
  });
}

export function junitReporter(context: ReporterContext, options: JunitOptions): Reporter {
  return recordRun((run) => {
    const attributes = { name: 'annot-test', ...countsOf(run.results), time: formatSeconds(run.finished.durationMs) };
    const lines = element('testsuites', attributes, suiteElements(run, options));
    context.write(`<?xml version="1.0" encoding="UTF-8"?>\n${toLogMarkup(lines.join('\n'))}\n`);
  });
}
