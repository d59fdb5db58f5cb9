import * as vscode from 'vscode';
import type { ErrorInfo, SourceLocation } from '../cli/formats';
import type { Project } from '../projects';

function positionOf({ line, column = 1 }: SourceLocation): vscode.Position {
  return new vscode.Position(Math.max(0, line - 1), Math.max(0, column - 1));
}

/** The editor shows a message's first line beside the code. */
function textOf({ type, message, assertion, during }: ErrorInfo, label: string): string {
  const text = assertion || type === 'Misuse' ? message : `${type}: ${message}`;
  return `${label}${text}${during === undefined ? '' : `\n\nDuring ${during}`}`;
}

/** One message for the error, and one for each of its members and causes. `place` stands in where one has none. */
export function messagesOf(
  project: Project,
  error: ErrorInfo,
  place: SourceLocation,
  label = '',
): vscode.TestMessage[] {
  const { sides, frames, members = [], cause, location = place } = error;
  const text = textOf(error, label);
  const message = sides ? vscode.TestMessage.diff(text, sides.expected, sides.actual) : new vscode.TestMessage(text);
  message.location = new vscode.Location(project.uriOf(location.file), positionOf(location));
  message.stackTrace = frames.map(
    (frame) =>
      new vscode.TestMessageStackFrame(frame.name ?? '<anonymous>', project.uriOf(frame.file), positionOf(frame)),
  );
  return [
    message,
    ...members.flatMap((member) => messagesOf(project, member, location)),
    ...(cause ? messagesOf(project, cause, location, 'Caused by: ') : []),
  ];
}
