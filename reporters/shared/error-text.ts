import type { ErrorInfo } from '../../src/events/events';
import { diffOf, markMessage, type MarkedLine } from './diff';
import { formatFrame, formatPlace, indent, singleLine } from './text';

/** The errors that one carries, each with the words that introduce it. */
export function innerErrorsOf({ members = [], cause }: ErrorInfo): { label: string; error: ErrorInfo }[] {
  return [
    ...members.map((error, index) => ({ label: `Error ${index + 1} of ${members.length}: `, error })),
    ...(cause ? [{ label: 'Caused by: ', error: cause }] : []),
  ];
}

/** The type and the first line of the message. */
export function headlineOf(error: ErrorInfo): string {
  return [singleLine(error.type), markMessage(error)[0]?.text].filter(Boolean).join(': ');
}

/** The rest of the message, and the diff. */
export function detailsOf(error: ErrorInfo, isWhole = false): MarkedLine[] {
  const diff = diffOf(error, isWhole);
  return [...markMessage(error).slice(1), ...(diff.length > 0 ? [{ text: '' }, ...diff] : [])];
}

/** An error without frames, such as a syntax error or a timeout, still has a place. */
export function stackOf({ frames, location }: ErrorInfo): string[] {
  if (frames.length > 0 || !location) return frames.map(formatFrame);
  return [`at ${formatPlace(location)}:${location.column ?? 1}`];
}

function markError(error: ErrorInfo, label: string, isWhole: boolean): MarkedLine[] {
  const during = error.during === undefined ? [] : [`during ${singleLine(error.during)}`];
  const details = detailsOf(error, isWhole);
  return [
    { text: label + headlineOf(error) },
    ...details,
    ...(details.length > 0 ? [{ text: '' }] : []),
    ...indent([...during, ...stackOf(error)], '    ').map((text) => ({ text })),
    ...innerErrorsOf(error).flatMap((inner) =>
      markError(inner.error, inner.label, isWhole).map((line) =>
        inner.error === error.cause || line.text === '' ? line : { ...line, text: `  ${line.text}` },
      ),
    ),
  ];
}

/** All that is known of some errors: messages, diffs, frames, members and causes. */
export function markErrors(errors: ErrorInfo[], isWhole = false): MarkedLine[] {
  return errors.flatMap((error, index) =>
    index ? [{ text: '' }, ...markError(error, 'Also: ', isWhole)] : markError(error, '', isWhole),
  );
}

export function describeErrors(errors: ErrorInfo[]): string {
  return markErrors(errors)
    .map(({ text }) => text)
    .join('\n');
}
