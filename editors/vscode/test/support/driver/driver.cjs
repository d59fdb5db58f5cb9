// A second extension, through which the tests read the editor's own tree and results, and give it commands.
const assert = require('node:assert');
const { connect } = require('node:net');
const { createInterface } = require('node:readline');
const vscode = require('vscode');

const PROFILES = { run: 2, debug: 4, coverage: 8 };
const STATES = [undefined, 'queued', 'running', 'passed', 'failed', 'skipped', 'errored'];

const placeOf = (uri, position) => uri && `${vscode.workspace.asRelativePath(uri, false)}:${position.line + 1}`;

/** Each item under its path of labels, with the id by which the editor's commands know it. */
function flatten(items, labels = [], ids = ['annot-test']) {
  return [...items].flatMap((entry) => {
    const item = Array.isArray(entry) ? entry[1] : entry;
    const [path, id] = [
      [...labels, item.label],
      [...ids, item.id],
    ];
    return [[path.join(' > '), item, id.join('\0')], ...flatten(item.children, path, id)];
  });
}

function describeMessage({ message, expectedOutput, actualOutput, location }) {
  return {
    text: message,
    expected: expectedOutput,
    actual: actualOutput,
    at: location && placeOf(location.uri, location.range.start),
  };
}

exports.activate = () => {
  const extension = () => vscode.extensions.getExtension('annot-test.annot-test');
  const items = () => (extension()?.isActive ? flatten(extension().exports.controller.items) : []);
  const find = (path) => items().find(([known]) => known === path) ?? assert.fail(`The tree has no ${path}.`);
  const calls = {
    isTrusted: () => vscode.workspace.isTrusted,
    command: (...args) => void vscode.commands.executeCommand(...args),
    tree: () =>
      Object.fromEntries(
        items().map(([path, { uri, range, tags, error }]) => [
          path,
          { at: range && placeOf(uri, range.start), tags: tags.map(({ id }) => id), error },
        ]),
      ),
    countFiles() {
      const filesIn = (parent) =>
        [...parent].flatMap(([, item]) => (item.canResolveChildren ? item : filesIn(item.children)));
      const isActive = extension()?.isActive;
      const files = isActive ? filesIn(extension().exports.controller.items) : [];
      return { isActive, shown: files.length, loaded: files.filter(({ children }) => children.size > 0).length };
    },
    isEnabled: () => extension() !== undefined,
    start: (profile, paths) =>
      void vscode.commands.executeCommand(
        'vscode.runTestsById',
        PROFILES[profile],
        ...paths.map((path) => find(path)[2]),
      ),
    toggleWatch: (path) =>
      void vscode.commands.executeCommand('testing.toggleContinuousRunForTest', {
        test: { item: { extId: find(path)[2] } },
      }),
    reveal: (path) => vscode.commands.executeCommand('vscode.revealTestInExplorer', find(path)[1]),
    lastRunAt: () => vscode.tests.testResults[0]?.completedAt ?? 0,
    lastRun: () =>
      Object.fromEntries(
        flatten(vscode.tests.testResults[0].results[0].children).map(([path, { taskStates }]) => [
          path,
          { state: STATES[taskStates[0].state], messages: taskStates[0].messages.map(describeMessage) },
        ]),
      ),
    async open(path, line = 1) {
      await vscode.window.showTextDocument(vscode.Uri.file(path), {
        selection: new vscode.Range(line - 1, 0, line - 1, 0),
      });
    },
    /** Changes the open file, and does not save it. */
    async type(from, to) {
      const { document } = vscode.window.activeTextEditor;
      const at = document.getText().indexOf(from);
      const edit = new vscode.WorkspaceEdit();
      edit.replace(document.uri, new vscode.Range(document.positionAt(at), document.positionAt(at + from.length)), to);
      assert.ok(await vscode.workspace.applyEdit(edit));
    },
    /** As a formatter does. */
    slowNextSave(delayMs) {
      const listening = vscode.workspace.onWillSaveTextDocument((event) => {
        event.waitUntil(new Promise((resolve) => setTimeout(resolve, delayMs)).then(() => void listening.dispose()));
      });
    },
    setBreakpoints(places) {
      vscode.debug.removeBreakpoints(vscode.debug.breakpoints);
      const locations = places.map(
        ([path, line]) => new vscode.Location(vscode.Uri.file(path), new vscode.Position(line - 1, 0)),
      );
      vscode.debug.addBreakpoints(locations.map((location) => new vscode.SourceBreakpoint(location)));
    },
    /** Where the debugger has stopped, and the value of an expression there. */
    async stop(expression) {
      const { session, threadId, frameId } = vscode.debug.activeStackItem ?? {};
      if (frameId === undefined) return undefined;
      try {
        const [{ source, line }] = (await session.customRequest('stackTrace', { threadId })).stackFrames;
        const { result } = await session.customRequest('evaluate', { expression, frameId, context: 'hover' });
        return { at: `${source.path.split('/').at(-1)}:${line}`, value: result };
      } catch {
        // It has gone on meanwhile.
        return undefined;
      }
    },
    configure: (key, value) => vscode.workspace.getConfiguration().update(key, value ?? undefined, true),
  };
  const socket = connect(process.env.DRIVER_SOCKET);
  createInterface(socket).on('line', async (line) => {
    const { id, name, args } = JSON.parse(line);
    const reply = await (async () => ({ value: await calls[name](...args) }))().catch((error) => ({
      error: error.stack,
    }));
    socket.write(`${JSON.stringify({ id, ...reply })}\n`);
  });
};
