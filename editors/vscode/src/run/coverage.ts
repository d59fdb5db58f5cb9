import * as vscode from 'vscode';
import type { CoveredFile, Span } from '../cli/formats';
import type { Project } from '../projects';

const details = new WeakMap<vscode.FileCoverage, vscode.FileCoverageDetail[]>();

function rangeOf([line, column, endLine, endColumn]: Span): vscode.Range {
  return new vscode.Range(line - 1, column - 1, endLine - 1, endColumn - 1);
}

export function coverageOf(project: Project, { file, lines, functions, branches }: CoveredFile): vscode.FileCoverage {
  // A position stands for its whole line.
  const statements = new Map(
    lines.map(({ line, count }) => [line, new vscode.StatementCoverage(count, new vscode.Position(line - 1, 0))]),
  );
  for (const { span, count } of branches)
    statements.get(span[0])?.branches.push(new vscode.BranchCoverage(count, rangeOf(span)));
  const declarations = functions.map(
    ({ name, span, count }) => new vscode.DeclarationCoverage(name, count, rangeOf(span)),
  );
  const all = [...statements.values(), ...declarations];
  const coverage = vscode.FileCoverage.fromDetails(project.uriOf(file), all);
  details.set(coverage, all);
  return coverage;
}

export async function loadDetails(
  _run: vscode.TestRun,
  file: vscode.FileCoverage,
): Promise<vscode.FileCoverageDetail[]> {
  return details.get(file) ?? [];
}
