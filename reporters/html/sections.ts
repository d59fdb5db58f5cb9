import type { TestResult } from '../../src/events/events';
import { labelOf, nameWithProject } from '../../src/events/names';
import { hasOutput } from '../shared/results';
import type { RunRecord } from '../shared/run-record';
import { compareText, formatDuration, formatPlace, singleLine } from '../shared/text';
import { markup, type Markup } from './markup';
import { showOutput, type TestRow } from './test-rows';

const SLOWEST_TESTS = 10;
const STATUS_FILTERS = ['all', 'failed', 'flaky', 'skipped', 'passed'];

export interface Section {
  id: string;
  title: string;
  content: Markup[];
}

export function showStatus(status: string): Markup {
  return markup`<span class="status ${status}">${status}</span>`;
}

function showTable(titles: string[], rows: (string | number | Markup)[][]): Markup[] {
  const head = titles.map((title) => markup`<th scope="col">${title}</th>`);
  const body = rows.map((cells) => markup`<tr>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`);
  return rows.length > 0 ? [markup`<table><thead><tr>${head}</tr></thead><tbody>\n${body}</tbody></table>`] : [];
}

function showOptions(values: string[]): Markup[] {
  return values.map((value) => markup`<option value="${value}">${value}</option>`);
}

function showTestList(rows: TestRow[]): Markup {
  const tags = [...new Set(rows.flatMap((row) => row.tags))].sort();
  return markup`<div id="filters" role="search">
<label>Search <input id="search" type="search" placeholder="Name, id, error, output or use case"></label>
<label>Status <select id="status">${showOptions(STATUS_FILTERS)}</select></label>
<label>Tag <select id="tag"><option value="">any</option>${showOptions(tags)}</select></label>
</div>
<p id="count" class="quiet" role="status"></p>
<noscript><p>The list of tests needs JavaScript.</p></noscript>
<ul id="list"></ul>
<button id="more" type="button" hidden>Show more</button>`;
}

function showSlowest(results: TestResult[]): Markup[] {
  const rows = results
    .filter(({ status, test }) => status !== 'skipped' && test.kind === 'test')
    .sort((left, right) => right.durationMs - left.durationMs)
    .slice(0, SLOWEST_TESTS)
    .map(({ test, durationMs }) => [
      markup`${singleLine(nameWithProject(test))} <span class="place">${formatPlace(test.location)}</span>`,
      formatDuration(durationMs),
    ]);
  return showTable(['Test', 'Time'], rows);
}

export function sectionsOf(run: RunRecord, rows: TestRow[]): Section[] {
  const notices = run.notices.map(
    ({ level, message }) => markup`<pre class="${level}"><b>${level}:</b> ${message}</pre>`,
  );
  const useCases = run.useCases.map(({ id, title = '', status, tests }) => [
    id,
    title,
    showStatus(status),
    tests.length,
  ]);
  const coverage = run.coverageText ? [markup`<pre class="wide" tabindex="0">${run.coverageText}</pre>`] : [];
  const fileOutput = run.finishedFiles
    .filter(hasOutput)
    .sort((left, right) => compareText(left.file, right.file))
    .map(
      (event) =>
        markup`<details><summary>${labelOf(event)}</summary><div class="body">${showOutput(event)}</div></details>`,
    );
  return [
    { id: 'notices', title: 'Notices', content: notices },
    { id: 'tests', title: 'Tests', content: [showTestList(rows)] },
    { id: 'use-cases', title: 'Use cases', content: showTable(['Id', 'Title', 'Status', 'Tests'], useCases) },
    { id: 'slowest', title: 'Slowest tests', content: showSlowest(run.results) },
    { id: 'coverage', title: 'Coverage', content: coverage },
    { id: 'output', title: 'Printed outside tests', content: fileOutput },
  ].filter(({ content }) => content.length > 0);
}
