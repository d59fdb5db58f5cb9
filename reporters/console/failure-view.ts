import type { ErrorInfo, SourceLocation, TestInfo, TestResult } from '../../src/events/events';
import { nameWithProject } from '../../src/events/names';
import { diffOf, markMessage, type MarkedLine } from '../shared/diff';
import { detailsOf, headlineOf, innerErrorsOf, stackOf } from '../shared/error-text';
import type { ReporterContext } from '../reporter';
import { formatRerunCommand } from '../shared/rerun-command';
import { groupFailures, placeOfFailure, remarksOnRepeats, type FailureGroup } from '../shared/results';
import { formatCount, formatPlace, indent, joinParagraphs, singleLine } from '../shared/text';
import { fold, foldDiff } from './fold';
import { showOutput } from './output-view';
import { createSourceView, type SourceView } from './source-view';
import { markOf, type Style } from './style';

const MAX_FRAMES = 6;

function paintLine({ text, side }: MarkedLine, style: Style): string {
  if (!side) return text;
  return side === 'expected' ? style.green(text) : style.red(text);
}

function showStack(error: ErrorInfo, style: Style): string[] {
  const frames = stackOf(error);
  const hidden = frames.splice(MAX_FRAMES).length;
  return [...frames, ...(hidden ? [`… ${formatCount(hidden, 'more frame')}`] : [])].map((line) => style.dim(line));
}

/** The headline, the rest of the message, and the diff. */
function linesOf(error: ErrorInfo, style: Style): MarkedLine[] {
  const headline = { text: headlineOf(error) };
  if (style.isUnfolded) return [headline, ...detailsOf(error, true)];
  const diff = foldDiff(diffOf(error), diffOf(error, true));
  return [...fold([headline, ...markMessage(error).slice(1)]), ...(diff.length > 0 ? [{ text: '' }, ...diff] : [])];
}

function showError(error: ErrorInfo, label: string, style: Style, showSource?: SourceView): string[] {
  const step = error.during?.replace(/^[A-Z](?=[a-z]* )/, (letter) => letter.toLowerCase());
  const during = step === undefined ? [] : [style.yellow(`During ${singleLine(step)}:`)];
  const [headline, ...details] = linesOf(error, style);
  const message = [...during, label + style.bold(headline!.text), ...details.map((line) => paintLine(line, style))];
  const source = error.location && showSource ? showSource(error.location) : [];
  const stack = indent(showStack(error, style));
  return joinParagraphs([
    ...(source.length > 0 || message.length > during.length + 1 ? [message, source, stack] : [[...message, ...stack]]),
    ...innerErrorsOf(error).map((inner) => indent(showError(inner.error, inner.label, style))),
  ]);
}

function showName(test: TestInfo, failedAt: SourceLocation, style: Style): string {
  const file = test.file === failedAt.file ? '' : ` ${style.dim(`(${singleLine(test.file)})`)}`;
  return `${markOf('failed', style)} ${style.bold(singleLine(nameWithProject(test)))}${file}`;
}

function showFailure(group: FailureGroup, context: ReporterContext, style: Style, showSource: SourceView): string[] {
  const [first] = group;
  const location = placeOfFailure(first);
  const names = group.map(({ test }) => showName(test, location, style));
  const remarks = [
    ...(group.length > 1 ? [`one failure for these ${group.length} tests`] : []),
    ...remarksOnRepeats(first),
    ...(first.failedAttempts.length > 0 ? [`the last of ${first.failedAttempts.length + 1} attempts`] : []),
  ];
  const place = style.cyan(formatPlace(location)) + (remarks.length ? ` (${remarks.join(', ')})` : '');
  const body = joinParagraphs([
    [place],
    ...first.errors.map((error, index) => showError(error, index ? 'Also: ' : '', style, showSource)),
    group.flatMap((result) => showOutput(result, style)),
    [`${style.dim('Run again:')} ${formatRerunCommand(context.rerunCommand, first.test)}`],
  ]);
  return [...names, ...indent(body)];
}

export function showFailures(results: TestResult[], context: ReporterContext, style: Style): string[] {
  const showSource = createSourceView(context.root, style);
  const failures = groupFailures(results).map((group) => showFailure(group, context, style, showSource));
  return failures.length > 0 ? joinParagraphs([[style.bold(style.red('Failures'))], ...failures]) : [];
}
