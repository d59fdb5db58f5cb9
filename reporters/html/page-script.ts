/**
 * Runs in the browser, on the rows of test-rows.ts. It is a string rather than a function turned into one, so that
 * no bundler or coverage tool can add references to code that the page does not have.
 */
export const PAGE_SCRIPT = String.raw`
const ROWS_PER_PAGE = 200;
const OPEN_FAILURES = 20;
const byId = (id) => document.getElementById(id);
const rows = JSON.parse(byId('rows').textContent);
const [list, more, search, status, tag] = ['list', 'more', 'search', 'status', 'tag'].map(byId);
let matches = [];

function create(name, className, ...children) {
  const element = document.createElement(name);
  element.className = className;
  element.append(...children);
  return element;
}

function showRow(row, index) {
  const tags = row.tags.map((name) => create('span', 'tag', name));
  const line = create(row.details ? 'summary' : 'div', 'line',
    create('span', 'status ' + row.status, row.status),
    create('span', 'what', create('span', 'name', row.name), ...tags, create('span', 'place', row.place)),
    create('span', 'time', row.duration));
  if (!row.details) return create('li', '', line);
  const body = create('div', 'body');
  body.innerHTML = row.details;
  const details = create('details', '', line, body);
  details.open = row.status === 'failed' && index < OPEN_FAILURES;
  return create('li', '', details);
}

function showNextPage() {
  const start = list.children.length;
  list.append(...matches.slice(start, start + ROWS_PER_PAGE).map((row, index) => showRow(row, start + index)));
  const shown = list.children.length;
  more.hidden = shown === matches.length;
  byId('count').textContent = matches.length + ' of ' + rows.length + ' tests' +
    (more.hidden ? '' : ', showing the first ' + shown);
}

function hasStatus(row) {
  return ['all', row.status, row.status === 'flaky' && 'passed'].includes(status.value);
}

function hasTag(row) {
  return tag.selectedIndex === 0 || row.tags.includes(tag.value);
}

function hasWord(row, word) {
  row.searchText ??= [row.name, row.place, row.keywords, ...row.tags].join(' ').toLowerCase();
  return row.searchText.includes(word);
}

function applyFilters() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  matches = rows.filter((row) => hasStatus(row) && hasTag(row) && words.every((word) => hasWord(row, word)));
  list.replaceChildren();
  showNextPage();
}

byId('filters').addEventListener('input', applyFilters);
more.addEventListener('click', showNextPage);
// Fires after the browser has restored the filters of a page that was reloaded.
addEventListener('pageshow', applyFilters);
`;
