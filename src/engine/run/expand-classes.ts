import { finiteSources } from '../../api/marks/row-source';
import type { Outcome } from '../host';
import { asRowTaker, containerOfRows, patternOfClass } from '../plan/class-rows';
import { collectRows } from '../plan/rows';
import { isClass, problemInfo, type Case, type ClassNode, type SuiteNode } from '../plan/tree';
import { MethodContext } from './contexts';
import { placeOf } from './lifecycle';
import { skipped, type Recorder } from './recorder';
import { ScopedStore } from './store';

function outcomeOf(recorder: Recorder, { location }: SuiteNode, { skip, error }: Case): Outcome | undefined {
  if (skip !== undefined) return skipped(skip);
  if (error === undefined) return undefined;
  return { status: 'failed', durationMs: 0, errors: recorder.describe([{ error, location }]) };
}

async function expand(recorder: Recorder, node: ClassNode): Promise<SuiteNode> {
  const taker = asRowTaker(node);
  const during = `Reading the rows of ${node.className}`;
  const activity = recorder.begin(problemInfo(taker.info.file, node, 'rows', during), 'file');
  const store = new ScopedStore();
  const context = new MethodContext(recorder.host, taker, store);
  const place = placeOf(during, node, node);
  const rows: Case[] = [];
  for (const source of node.rowSources!) {
    if (!activity.isClean) break;
    const timeout = finiteSources.has(source) ? 0 : node.timeout;
    await activity.step({ ...place, timeout }, () => collectRows(taker, source, context, rows, patternOfClass(node)));
  }
  await activity.close(store, place);
  // A step without a limit, so that the time of planning counts against none.
  await activity.step({ ...place, timeout: 0 }, () => {
    if (activity.isClean && rows.length === 0)
      throw new Error(`The sources of ${node.className} gave no rows. Give it at least one.`);
  });
  recorder.end(activity);

  node.verdict = recorder.setbackOf(activity);
  if (node.verdict || rows.some(({ error }) => error !== undefined)) recorder.roster.missRowsOf(node);
  if (node.verdict) return node;
  const container = containerOfRows(node, rows);
  container.children.forEach((copy, position) => (copy.verdict = outcomeOf(recorder, node, rows[position]!)));
  return container;
}

/** Replaces each `@ParameterizedClass` by its rows. That comes before selection, since their tests have ids of their own. */
export async function expandClasses(recorder: Recorder, nodes: SuiteNode[]): Promise<void> {
  for (const [position, node] of nodes.entries()) {
    if (isClass(node) && node.rowSources) nodes[position] = await expand(recorder, node);
    const { children } = nodes[position]!;
    if (children.length > 0) await expandClasses(recorder, children);
  }
}
