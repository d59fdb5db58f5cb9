import { createRequire } from 'node:module';
import { withRealFs } from '../../system/real-fs';
import { send } from '../channel/channel';
import { whilePaused } from '../channel/pauses';
import type { SharedState } from '../cleanup/shared-state';
import type { Environment } from './choose-environment';
import { letFetchTakePageValues } from './fetch-values';
import { followFakeClock, hideNodeGlobals } from './jest-page';
import { installGlobals } from './page-globals';
import { adaptForVitest } from './vitest-page';
import { PAGE_LIBRARIES } from './windows';

type Library = keyof typeof PAGE_LIBRARIES;

/** A library takes a large part of a second to load, and keeps nothing of a window, so each worker loads it once. */
const loaded = new Map<string, unknown>();

function resolveFrom(importer: string | undefined, name: string): string | undefined {
  try {
    return importer && createRequire(importer).resolve(name);
  } catch {
    return undefined;
  }
}

function findLibrary(asked: Library, testPath: string): { name: Library; path: string } {
  for (const name of [asked, ...(Object.keys(PAGE_LIBRARIES) as Library[])]) {
    const path = resolveFrom(resolveFrom(testPath, PAGE_LIBRARIES[name].wrapper), name) ?? resolveFrom(testPath, name);
    if (path) return { name, path };
  }
  throw new Error(
    `This file needs a page, but neither jsdom nor happy-dom is installed.\nAdd one with: npm install --save-dev ${asked}`,
  );
}

/** Gives the test file a new window. Returns what closes it. */
export function openPage(
  { name: asked, options, isForVitest, isForJest }: Environment,
  testPath: string,
  state: SharedState,
): () => unknown {
  return whilePaused(() => {
    const { name, path } = withRealFs(() => findLibrary(asked as Library, testPath));
    if (name !== asked)
      send({
        type: 'warning',
        message: `${asked} is not installed, so ${name} makes the page. Install it, or name ${name}.`,
      });
    if (!loaded.has(path)) state.forGood(() => void loaded.set(path, createRequire(testPath)(path)), false);
    const page = PAGE_LIBRARIES[name].open(loaded.get(path) as never, options);
    if (isForVitest) adaptForVitest(page);
    else if (page.jsdom) followFakeClock(page.window);
    state.softenGlobals();
    if (page.jsdom) letFetchTakePageValues(page.window);
    installGlobals(page.window);
    if (page.jsdom && isForJest) hideNodeGlobals();
    return page.close;
  });
}
