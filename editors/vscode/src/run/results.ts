import * as vscode from 'vscode';
import type { RunEvent, TestResult } from '../cli/formats';
import { DOES_NOT_LOAD } from '../tree/file-loader';
import { noteRunStart } from '../tree/freshness';
import { itemsAround, itemsIn, nodeOf } from '../tree/project-tree';
import { coverageOf } from './coverage';
import { messagesOf } from './messages';
import type { Selection } from './selection';

// Each change of a test's state costs the editor more than most tests take to run.
const MAX_QUEUED = 500;
const SPINNER_AFTER_MS = 50;

const EXIT_MISUSED = 2;

/** Shows one project's events in a run of the editor. */
export class Results {
  private readonly finished = new Set<vscode.TestItem>();
  private readonly starting = new Map<vscode.TestItem, NodeJS.Timeout>();
  /** What fails the run and is no test's fault, such as a coverage gate. */
  private readonly faults: string[] = [];

  constructor(
    private readonly run: vscode.TestRun,
    private readonly selection: Selection,
  ) {}

  show(event: RunEvent): void {
    const { run } = this;
    const { tree } = this.selection;
    switch (event.type) {
      case 'run-started': {
        const selected = [...new Set(event.files)]
          .flatMap((file) => tree.files.get(file) ?? [])
          .flatMap((file) => this.selectedIn(file));
        noteRunStart(selected, Date.parse(event.startedAt));
        const tests = selected.filter((item) => nodeOf(item).kind === 'test');
        if (tests.length <= MAX_QUEUED) for (const item of tests) run.enqueued(item);
        return;
      }
      case 'file-outlined':
        return tree.setOutline(event, event.outline);
      case 'test-started': {
        const item = tree.itemOf(event.test);
        if (item)
          this.starting.set(
            item,
            setTimeout(() => run.started(item), SPINNER_AFTER_MS),
          );
        return;
      }
      case 'test-finished':
        return this.showResult(event);
      case 'file-finished':
        this.print(event.stdout + event.stderr, tree.fileItem(event));
        return this.dropFormerRows(tree.fileItem(event));
      case 'notice':
        if (event.level === 'error') this.faults.push(event.message);
        return;
      case 'coverage-reported':
        for (const file of event.files ?? []) run.addCoverage(coverageOf(tree.project, file));
        return;
      case 'run-finished': {
        const { passed, failed, skipped } = event.totals;
        if (event.exitCode === EXIT_MISUSED) this.refuse(this.faults.join('\n'));
        else if (this.faults.length > 0)
          run.errored(
            tree.root,
            this.faults.map((fault) => new vscode.TestMessage(fault)),
          );
        return this.print(`${tree.project.label}: ${passed} passed, ${failed} failed, ${skipped} skipped`);
      }
    }
  }

  print(text: string, item?: vscode.TestItem): void {
    // The editor shows output in a terminal.
    if (text !== '') this.run.appendOutput(text.replace(/\n?$/, '\n').replace(/\r?\n/g, '\r\n'), undefined, item);
  }

  /** Once no further event will come. */
  close(): void {
    for (const timer of this.starting.values()) clearTimeout(timer);
  }

  /** For a command that could not run as asked. */
  refuse(complaint: string): void {
    const { items, tree } = this.selection;
    const unfinished = [...items].filter((item) => !itemsIn(item).some((inner) => this.finished.has(inner)));
    for (const item of unfinished.length > 0 ? unfinished : [tree.root])
      this.run.errored(item, new vscode.TestMessage(complaint));
  }

  private showResult({
    test,
    status,
    durationMs,
    errors,
    failedAttempts,
    skipReason,
    stdout,
    stderr,
  }: TestResult): void {
    const { run } = this;
    const { tree } = this.selection;
    const item = tree.itemOf(test, status === 'failed');
    if (!item) return;
    this.finished.add(item);
    clearTimeout(this.starting.get(item));
    this.print(stdout + stderr, item);
    const label = test.kind === 'problem' && test.id.endsWith('@load') ? `${DOES_NOT_LOAD} ` : '';
    const messages = errors.flatMap((error) => messagesOf(tree.project, error, test.location, label));
    if (status === 'passed') {
      for (const [error] of failedAttempts) this.print(`${test.name} failed before it passed: ${error?.message}`, item);
      run.passed(item, durationMs);
    } else if (status === 'skipped') {
      if (skipReason) this.print(`${test.name} was skipped: ${skipReason}`, item);
      run.skipped(item);
    } else if (test.kind === 'problem') {
      run.errored(item, messages);
    } else {
      run.failed(item, messages, durationMs);
    }
  }

  private selectedIn(file: vscode.TestItem): vscode.TestItem[] {
    const { items } = this.selection;
    return itemsIn(file).filter((item) => itemsAround(item).some((outer) => items.has(outer)));
  }

  /** A method that ran whole has just the rows that it gave this time. */
  private dropFormerRows(file: vscode.TestItem): void {
    for (const item of this.selectedIn(file)) {
      if (nodeOf(item).kind === 'rows' && itemsIn(item).some((row) => this.finished.has(row)))
        this.selection.tree.keepOnly(item, this.finished);
    }
  }
}
