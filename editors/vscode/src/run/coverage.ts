import * as vscode from 'vscode';
import type { CoveredFile, Span } from '../cli/formats';
import type { Project } from '../projects';

const details = new WeakMap<vscode.FileCoverage, vscode.FileCoverageDetail[]>();

function rangeOf([line, column, endLine, endColumn]: Span): vscode.Range {
  return new vscode.Range(line - 1, column - 1, endLine - 1, endColumn - 1);
}

export function coverageOf(project: Project, { file, lines, functions, branches }: CoveredFile): vscode.FileCoverage {
  // A position stands for its whole line.
  const statements = lines.map(
    ({ line, count }) => new vscode.StatementCoverage(count, new vscode.Position(line - 1, 0)),
  );
  for (const { span, count } of branches) {
    // The editor hangs a branch on a statement, and one may lie on a line where no statement starts.
    const nearest = Math.max(
      0,
      lines.findLastIndex(({ line }) => line <= span[0]),
    );
    statements[nearest]?.branches.push(new vscode.BranchCoverage(count, rangeOf(span)));
  }
  const declarations = functions.map(
    ({ name, span, count }) => new vscode.DeclarationCoverage(name, count, rangeOf(span)),
  );
  const all = [...statements, ...declarations];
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
