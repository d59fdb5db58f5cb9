// The folder may hold the user's files too. Only what reads as one of Istanbul's reports is replaced or removed.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { isFile, statOf } from '../system/files';
import { isDevice, moveToUserFile, readPart, removeFolderIfEmpty, removeOwnFile } from '../system/user-files';

const PAGES_FOLDER = 'lcov-report';
const BEGINNINGS = new Map([
  ['lcov.info', /^(?:TN:.*\s+)?SF:/],
  ['cobertura-coverage.xml', /^<\?xml[^>]*>\s*<!DOCTYPE coverage /],
  ['clover.xml', /^<\?xml[^>]*>\s*<coverage generated=/],
  ['coverage-final.json', /^\{(?:\s*\}\s*$|"[^"]+": ?\{"path":)/],
  ['coverage-summary.json', /^\{"total": ?\{"lines":/],
]);
const PAGE = /^\s*<!doctype html>[^]*(?:<title>Code coverage report for |href="spa\.css"[^]*window\.data = )/;
/** What the pages need. Where the content says too little, it is enough that the file lies beside them. */
const ASSETS = new Map([
  ['base.css', /^body, html \{\s+margin:0; padding: 0;/],
  ['prettify.css', /^\.pln\{/],
  ['prettify.js', /PR_SHOULD_USE_CONTINUATION/],
  ['sorter.js', /var addSorting =/],
  ['block-navigation.js', /var jumpToCode =/],
  ...['favicon.png', 'sort-arrow-sprite.png', 'bundle.js', 'spa.css'].map((name) => [name, undefined] as const),
]);

function isReport(path: string): boolean {
  if (!isFile(path)) return false;
  const name = basename(path);
  const pattern = name.endsWith('.html') ? PAGE : (BEGINNINGS.get(name) ?? ASSETS.get(name));
  if (!pattern) return ASSETS.has(name) && isReport(join(dirname(path), 'index.html'));
  const start = readPart(path);
  return pattern.test(start) || (start === '' && BEGINNINGS.has(name));
}

function filesBelow(folder: string): string[] {
  if (!statOf(folder)?.isDirectory()) return [];
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesBelow(join(folder, entry.name)) : join(folder, entry.name),
  );
}

function removePages(folder: string): void {
  if (!statOf(folder)?.isDirectory()) return;
  const entries = readdirSync(folder, { withFileTypes: true });
  // All are judged first, since some are known by the index beside them.
  for (const path of entries.map(({ name }) => join(folder, name)).filter(isReport)) removeOwnFile(path);
  for (const entry of entries) if (entry.isDirectory()) removePages(join(folder, entry.name));
  removeFolderIfEmpty(folder);
}

export function removeReports(folder: string): void {
  if (statOf(folder)?.isDirectory() === false) throw new Error('it is a file');
  for (const name of BEGINNINGS.keys()) if (isReport(join(folder, name))) removeOwnFile(join(folder, name));
  removePages(join(folder, PAGES_FOLDER));
}

/** Moves the new reports in, or none of them if one would replace a file of the user's. */
export function publishReports(drafts: string, folder: string): void {
  const moves = filesBelow(drafts).map((source) => ({ source, target: join(folder, relative(drafts, source)) }));
  for (const { source, target } of moves) {
    if (!statOf(target) || isDevice(target) || isReport(target)) continue;
    if (isFile(target) && readFileSync(target).equals(readFileSync(source))) continue;
    throw new Error(`${relative(folder, target)} is there already, and is no coverage report`);
  }
  removeReports(folder);
  for (const { source, target } of moves) moveToUserFile(source, target);
}
