import { describeShard } from '../../src/events/shards';
import type { Reporter, ReporterContext } from '../reporter';
import { toLogJson } from '../shared/log-text';
import { verdictOf } from '../shared/results';
import { recordRun, type RunRecord } from '../shared/run-record';
import { formatCount, formatDuration, formatTotals } from '../shared/text';
import { markup, type Markup } from './markup';
import { PAGE_SCRIPT } from './page-script';
import { PAGE_STYLE } from './page-style';
import { sectionsOf, showStatus } from './sections';
import { rowsOf } from './test-rows';

function describeRun({ started, finished, finishedFiles }: RunRecord): string {
  return [
    `${formatCount(finishedFiles.length, 'file')} in ${formatDuration(finished.durationMs)}`,
    finished.totals.flaky > 0 && `${finished.totals.flaky} flaky`,
    started && `started ${started.startedAt.slice(0, 19).replace('T', ' ')} UTC`,
    started?.shard && describeShard(started.shard),
    started?.seed !== undefined && `shuffled with --seed ${started.seed}`,
  ]
    .filter(Boolean)
    .join(' · ');
}

/** Without a `<`, the data can neither end its element nor open a comment. */
function embedJson(value: unknown): Markup {
  return { html: toLogJson(value).replaceAll('<', '\\u003c') };
}

function showPage(run: RunRecord, rerunCommand: readonly string[]): Markup {
  const rows = rowsOf(run.results, rerunCommand);
  const sections = sectionsOf(run, rows);
  const totals = formatTotals(run.finished.totals);
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Test report: ${totals}</title>
<style>${{ html: PAGE_STYLE }}</style>
</head>
<body>
<header>
<h1>Test report ${showStatus(verdictOf(run.finished))}</h1>
<p class="totals">${totals}</p>
<p class="quiet">${describeRun(run)}</p>
<nav aria-label="Sections">${sections.map(({ id, title }) => markup`<a href="#${id}">${title}</a>`)}</nav>
</header>
<main>
${sections.map(({ id, title, content }) => markup`<section id="${id}"><h2>${title}</h2>\n${content}</section>\n`)}</main>
<script id="rows" type="application/json">${embedJson(rows)}</script>
<script type="module">${{ html: PAGE_SCRIPT }}</script>
</body>
</html>
`;
}

export function htmlReporter(context: ReporterContext): Reporter {
  return recordRun((run) => context.write(showPage(run, context.rerunCommand).html));
}
