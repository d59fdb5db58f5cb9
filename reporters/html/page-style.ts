export const PAGE_STYLE = `
:root {
  color-scheme: light dark;
  --page: #fff; --panel: #f5f6f8; --rule: #d5d9e0; --text: #1b1f27; --quiet: #565f6e;
  --good: #14692f; --good-tint: #dff5e4; --bad: #b01c27; --bad-tint: #fde6e6; --odd: #7a5200; --odd-tint: #fbf0cd;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #13161b; --panel: #1d2129; --rule: #363d49; --text: #e4e8ee; --quiet: #a0a9b8;
    --good: #72d98f; --good-tint: #16301f; --bad: #ff9b9b; --bad-tint: #3c1b1e; --odd: #ecc561; --odd-tint: #352b10;
  }
}
* { box-sizing: border-box; }
body {
  max-width: 72rem; margin: 0 auto; padding: 1.5rem 1rem 4rem; overflow-wrap: anywhere;
  background: var(--page); color: var(--text); font: 15px/1.45 system-ui, sans-serif;
}
h1 { margin: 0; font-size: 1.5rem; }
h2 { margin: 2rem 0 0.6rem; font-size: 1.15rem; }
h3 { margin: 0.7rem 0 0.2rem; color: var(--quiet); font-size: 0.8rem; }
p { margin: 0.3rem 0; }
a { color: inherit; }
nav { display: flex; flex-wrap: wrap; gap: 0.3rem 1rem; margin-top: 0.6rem; }
pre, code { font: 13px/1.45 ui-monospace, monospace; }
pre { margin: 0; padding: 0.6rem 0.8rem; border-radius: 6px; background: var(--panel); white-space: pre-wrap; }
pre.wide { overflow-x: auto; white-space: pre; }
.fold > summary { color: var(--quiet); font-family: system-ui, sans-serif; }
.fold > summary::after { content: attr(aria-label); }
pre + pre { margin-top: 0.4rem; }
.totals { font-size: 1.15rem; }
.quiet, .place, .time, label, th { color: var(--quiet); }
.passed, .verified, .expected { background: var(--good-tint); color: var(--good); }
.failed, .failing, .missing, .error, .actual { background: var(--bad-tint); color: var(--bad); }
.skipped, .flaky, .interrupted, .warning { background: var(--odd-tint); color: var(--odd); }
.status {
  display: inline-block; flex: none; min-width: 5.8em; padding: 0.1em 0.5em; border-radius: 4px;
  font-size: 0.8em; font-weight: 600; text-align: center; white-space: nowrap;
}
#filters { display: flex; flex-wrap: wrap; gap: 0.6rem; }
label { display: grid; gap: 0.15rem; font-size: 0.8rem; }
label:first-child { flex: 1 1 16rem; }
input, select, button {
  height: 2.3rem; padding: 0 0.6rem; border: 1px solid var(--quiet); border-radius: 6px;
  background: var(--page); color: var(--text); font: 15px system-ui, sans-serif;
}
select { max-width: 14rem; }
button, summary { cursor: pointer; }
#list { margin: 0.5rem 0; padding: 0; list-style: none; border-top: 1px solid var(--rule); }
#list > li, th, td { border-bottom: 1px solid var(--rule); }
.line { display: flex; align-items: baseline; gap: 0.7rem; padding: 0.4rem 0.3rem; }
.line::after { flex: none; width: 0.8rem; color: var(--quiet); content: ''; }
summary.line::after { content: '▸' / ''; }
[open] > summary.line::after { content: '▾' / ''; }
summary.line:hover { background: var(--panel); }
.what { flex: 1; }
.name { margin-right: 0.5rem; }
.place { display: block; font-size: 0.8rem; }
.time { font-variant-numeric: tabular-nums; text-align: right; white-space: nowrap; }
.tag {
  display: inline-block; margin-right: 0.3rem; padding: 0 0.5em; border: 1px solid var(--rule); border-radius: 1em;
  font-size: 0.75rem;
}
.body { padding: 0 0.3rem 0.9rem; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 0.35rem 0.3rem; text-align: left; vertical-align: baseline; }
th { font-size: 0.8rem; white-space: nowrap; }
th:last-child, td:last-child { text-align: right; white-space: nowrap; }
`;
