import { setTimeout as sleep } from 'node:timers/promises';
import * as vscode from 'vscode';
import { runCommand } from '../cli/command';
import type { RunEvent } from '../cli/formats';
import { MovingItem } from '../tree/moves';
import { Results } from './results';
import { flagsOf } from './run-once';
import { selectionsOf, type Selection } from './selection';

const [HAND_OVER_TRIES, HAND_OVER_EVERY_MS] = [30, 100];

/** The items for which the editor has asked for a continuous run. */
const switchedOn = new WeakSet<vscode.TestItem>();

/** Each run of watch mode is a run in the editor. Ends when it is stopped or cannot go on. */
async function watch(
  controller: vscode.TestController,
  { profile }: vscode.TestRunRequest,
  selection: Selection,
  stopping: AbortController,
): Promise<void> {
  let current: { run: vscode.TestRun; results: Results } | undefined;
  const begin = (): Results => {
    const request = new vscode.TestRunRequest([...selection.items], undefined, profile, true);
    const run = controller.createTestRun(request);
    run.token.onCancellationRequested(() => current?.run === run && stopping.abort());
    current = { run, results: new Results(run, selection) };
    return current.results;
  };
  const end = (): void => {
    const run = current?.run;
    current?.results.close();
    current = undefined;
    run?.end();
  };
  const { complaint } = await runCommand<RunEvent>(selection.tree.project, {
    args: [...flagsOf(selection), '--watch'],
    targets: selection.targets,
    signal: stopping.signal,
    onMessage(event) {
      (current?.results ?? begin()).show(event);
      if (event.type === 'run-finished') end();
    },
    onText: (line) => current?.results.print(`${line}\n`),
  });
  if (!stopping.signal.aborted) (current?.results ?? begin()).refuse(complaint);
  end();
}

/** Moves the editor's own switch, which ends this run and starts another. An older editor has no such commands. */
async function handOver(
  profile: vscode.TestRunProfile | undefined,
  from: vscode.TestItem,
  to: vscode.TestItem,
  signal: AbortSignal,
): Promise<void> {
  try {
    // The editor's window hears of a new item a moment later, and until then ignores the command.
    for (let tries = 0; tries < HAND_OVER_TRIES && !switchedOn.has(to) && !signal.aborted; tries++) {
      await vscode.commands.executeCommand('vscode.startContinuousTestRun', profile, [to]);
      await sleep(HAND_OVER_EVERY_MS);
    }
    if (switchedOn.has(to)) await vscode.commands.executeCommand('vscode.stopContinuousTestRun', [from]);
  } catch {
    // This run then goes on with the new item.
  }
}

/** Keeps one command in watch mode for each project, until `signal`. */
export function runContinuously(
  controller: vscode.TestController,
  request: vscode.TestRunRequest,
  signal: AbortSignal,
  onDidChangeFiles: vscode.Event<void>,
): void {
  const watches = new Map<string, AbortController>();
  const keep = (selections: readonly Selection[]): void => {
    const wanted = new Map(selections.map((one) => [JSON.stringify([one.tree.project.id, one.targets]), one]));
    for (const [key, stopping] of watches) if (!wanted.has(key) && watches.delete(key)) stopping.abort();
    for (const [key, selection] of wanted) {
      if (watches.has(key)) continue;
      const stopping = new AbortController();
      watches.set(key, stopping);
      // One that has ended starts again with the next change.
      void watch(controller, request, selection, stopping).finally(
        () => watches.get(key) === stopping && watches.delete(key),
      );
    }
  };
  for (const item of request.include ?? []) switchedOn.add(item);
  let moving = request.include?.map((item) => new MovingItem(item, controller));
  const follow = async (): Promise<void> => {
    const located = moving && (await Promise.all(moving.map((one) => one.locate())));
    if (signal.aborted) return;
    // The editor asks for one item at a time, since each has a switch of its own.
    const [from, to] = [moving?.[0]?.item, located?.[0]];
    if (located?.length === 1 && from && to && from !== to) await handOver(request.profile, from, to, signal);
    if (signal.aborted) return;
    if (to && to !== from && switchedOn.has(to)) return keep([]);
    moving = moving?.map((one, index) =>
      [undefined, one.item].includes(located![index]) ? one : new MovingItem(located![index]!, controller),
    );
    // A folder is watched as a list of files, which changes.
    keep(selectionsOf({ include: located?.flatMap((item) => item ?? []), exclude: request.exclude }, controller));
  };
  let followed = Promise.resolve();
  const following = onDidChangeFiles(() => (followed = followed.then(follow)));
  signal.addEventListener('abort', () => {
    for (const item of request.include ?? []) switchedOn.delete(item);
    following.dispose();
    keep([]);
  });
  keep(selectionsOf(request, controller));
}
