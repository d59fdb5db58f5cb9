// The editor hears of a change late, when a run that has seen the change may have begun already.
import { statSync } from 'node:fs';
import type * as vscode from 'vscode';
import { childrenOf, itemsAround, itemsIn } from './project-tree';

const runStarts = new WeakMap<vscode.TestItem, number>();

/** Each of `items` runs with all that it holds. */
export function noteRunStart(items: readonly vscode.TestItem[], time: number): void {
  for (const item of items) runStarts.set(item, time);
}

export function changeTimeOf(path: string): number {
  try {
    // Unlike the time of the last write, this one also moves with a rename.
    return statSync(path).ctimeMs;
  } catch {
    return Date.now();
  }
}

/** The parts of an item that have not been run since `time`. */
export function notRunSince(item: vscode.TestItem, time: number): vscode.TestItem[] {
  const isFresh = (one: vscode.TestItem): boolean => (runStarts.get(one) ?? 0) >= time;
  if (itemsAround(item).some(isFresh)) return [];
  return itemsIn(item).some(isFresh) ? childrenOf(item).flatMap((child) => notRunSince(child, time)) : [item];
}
