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
const controls = { search, status, tag };
let matches = [];
let words = [];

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
  const inDetails = words.filter((word) => !headingOf(row).includes(word));
  details.open = (row.status === 'failed' || inDetails.length > 0) && index < OPEN_FAILURES;
  for (const fold of body.querySelectorAll('.fold'))
    fold.open = inDetails.some((word) => fold.textContent.toLowerCase().includes(word));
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

function headingOf(row) {
  return (row.heading ??= [row.name, row.place, row.keywords, ...row.tags].join(' ').toLowerCase());
}

// In the details, every < and & of the text is a character reference.
function bodyOf(row) {
  return (row.body ??= row.details
    .replace(/<h3>.*?<\/h3>|<[^>]*>/g, '')
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
    .toLowerCase());
}

function hasWord(row, word) {
  return headingOf(row).includes(word) || bodyOf(row).includes(word);
}

function applyFilters() {
  words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  matches = rows.filter((row) => hasStatus(row) && hasTag(row) && words.every((word) => hasWord(row, word)));
  list.replaceChildren();
  showNextPage();
}

// After the #, since a server may not take a query that it does not know, and a link to it may be signed.
function writeAddress() {
  const chosen = Object.entries(controls).filter(([, control]) => control.value !== '' && control.selectedIndex !== 0);
  const filters = new URLSearchParams(chosen.map(([name, control]) => [name, control.value]));
  try {
    history.replaceState(null, '', location.href.split('#')[0] + (chosen.length > 0 ? '#' + filters : ''));
  } catch {
    // A sandboxed frame has no address to change.
  }
}

function readAddress() {
  const filters = new URLSearchParams(location.hash.slice(1));
  for (const [name, control] of Object.entries(controls)) {
    control.value = filters.get(name) ?? '';
    if (control.selectedIndex < 0) control.selectedIndex = 0;
  }
  applyFilters();
}

byId('filters').addEventListener('input', () => {
  applyFilters();
  writeAddress();
});
// Following such a link would put the section in the place of the filters.
document.querySelector('nav').addEventListener('click', (event) => {
  if (!event.target.hash || !location.hash.includes('=')) return;
  event.preventDefault();
  byId(event.target.hash.slice(1)).scrollIntoView();
});
addEventListener('hashchange', readAddress);
more.addEventListener('click', showNextPage);
// Fires after the browser has put its own memory into the controls of a page that was reloaded.
addEventListener('pageshow', readAddress);
`;
