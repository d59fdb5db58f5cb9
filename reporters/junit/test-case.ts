import type { ErrorInfo, TestResult } from '../../src/events/events';
import { describeErrors } from '../shared/error-text';
import { remarksOnRepeats } from '../shared/results';
import { shorten } from '../shared/text';
import { element, formatSeconds, outputElements, textElement, type Attributes } from './xml';

/** The element's text holds the whole message; parsers limit the size of an attribute. */
const MAX_MESSAGE_LENGTH = 2000;

export function isAssertionFailure(errors: ErrorInfo[]): boolean {
  return errors[0]?.assertion === true;
}

function attributesOf([error]: ErrorInfo[]): Attributes {
  return { type: error?.type ?? 'Error', message: error && shorten(error.message, MAX_MESSAGE_LENGTH) };
}

function outcomeElements(result: TestResult): string[] {
  const { status, errors, skipReason } = result;
  if (status === 'passed') return [];
  if (status === 'skipped') return element('skipped', { message: skipReason });
  const text = [describeErrors(errors), ...remarksOnRepeats(result).map((remark) => `It ${remark}.`)].join('\n\n');
  return [textElement(isAssertionFailure(errors) ? 'failure' : 'error', attributesOf(errors), text)];
}

function attemptElements({ status, failedAttempts }: TestResult): string[] {
  return failedAttempts.flatMap((errors) => {
    const rerunName = isAssertionFailure(errors) ? 'rerunFailure' : 'rerunError';
    const stackTrace = textElement('stackTrace', {}, describeErrors(errors));
    return element(status === 'passed' ? 'flakyFailure' : rerunName, attributesOf(errors), [stackTrace]);
  });
}

export function testCaseElement(result: TestResult, attributes: Attributes): string[] {
  return element('testcase', { ...attributes, time: formatSeconds(result.durationMs) }, [
    ...outcomeElements(result),
    ...attemptElements(result),
    ...outputElements(result),
  ]);
}
