import assert from 'node:assert/strict';
import { SourceMap } from 'node:module';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { decode } from '@jridgewell/sourcemap-codec';
import { createProject, until } from '../support/project.mjs';
import { testClass } from '../support/sources.mjs';

const needsWebSocket = { skip: typeof WebSocket === 'undefined' && 'this version of Node has no WebSocket client' };

async function attach(url) {
  const socket = new WebSocket(url);
  const received = [];
  socket.onmessage = ({ data }) => received.push(JSON.parse(data));
  await new Promise((resolve, reject) => Object.assign(socket, { onopen: resolve, onerror: reject }));
  let id = 0;
  const take = (matches) => until(() => received.some(matches) && received.splice(received.findIndex(matches), 1)[0]);
  return {
    close: () => socket.close(),
    next: async (method, matches = () => true) =>
      (await take((message) => message.method === method && matches(message.params))).params,
    async call(method, params) {
      const own = ++id;
      socket.send(JSON.stringify({ id: own, method, params }));
      return (await take((message) => message.id === own)).result;
    },
  };
}

/** As an editor does: stop before a script with a source map runs, so that a breakpoint can be set through the map. */
async function runUpTo(session, file) {
  await session.call('Debugger.enable');
  await session.call('Runtime.runIfWaitingForDebugger');
  await session.next('Debugger.paused');
  const { breakpointId } = await session.call('Debugger.setInstrumentationBreakpoint', {
    instrumentation: 'beforeScriptWithSourceMapExecution',
  });
  // Libraries have maps too.
  for (let url = ''; !url.endsWith(file); url = (await session.next('Debugger.paused')).data.url)
    await session.call('Debugger.resume');
  await session.call('Debugger.removeBreakpoint', { breakpointId });
  return session.next('Debugger.scriptParsed', ({ url }) => url.endsWith(file));
}

test(
  'a debugger can stop on a line of the TypeScript source, and no timeout fires meanwhile',
  needsWebSocket,
  async () => {
    const members = `@Test @Timeout(1) async waits() {
    const answer: number = 42;
    await new Promise((resolve) => setTimeout(resolve, 30, answer));
  }`;
    const project = createProject({ 'a.test.ts': testClass('DebuggedTest', members, { names: 'Test, Timeout' }) });
    const cli = project.start(['--inspect-brk=0', 'a.test.ts']);
    const session = await attach(/ws:\S+/.exec(await cli.waitFor(/ws:\S+\n/))[0]);
    const script = await runUpTo(session, 'a.test.ts');
    const payload = JSON.parse(Buffer.from(script.sourceMapURL.split(',')[1], 'base64'));
    assert.deepEqual(payload.sources, [pathToFileURL(project.path('a.test.ts')).href]);
    const map = new SourceMap(payload);
    const lineNumber = [...Array(script.endLine).keys()].find((line) => map.findEntry(line, 20).originalLine === 3);
    await session.call('Debugger.setBreakpoint', { location: { scriptId: script.scriptId, lineNumber } });
    await session.call('Debugger.resume');
    const [{ callFrameId }] = (await session.next('Debugger.paused')).callFrames;
    assert.equal(
      (await session.call('Debugger.evaluateOnCallFrame', { callFrameId, expression: 'answer' })).result.value,
      42,
    );
    const imported = await session.call('Debugger.evaluateOnCallFrame', { callFrameId, expression: 'typeof Timeout' });
    assert.equal(imported.result.value, 'function');
    session.close();
    assert.match((await cli.finished).stdout, /1 passed, 0 failed/);
  },
);

test('under coverage, a breakpoint stops on its own statement', needsWebSocket, async () => {
  const project = createProject({
    'count.ts': 'export function count(n: number) {\n  n++;\n  if (n) n++;\n  return n;\n}\n',
    'a.test.ts': "import { count } from './count'; it('counts', () => { count(0); });",
  });
  const cli = project.start(['--inspect-brk=0', '--coverage', 'a.test.ts']);
  const session = await attach(/ws:\S+/.exec(await cli.waitFor(/ws:\S+\n/))[0]);
  const { scriptId, sourceMapURL } = await runUpTo(session, 'count.ts');
  const lines = decode(JSON.parse(Buffer.from(sourceMapURL.split(',')[1], 'base64')).mappings);
  const placeOf = (line, column) => {
    const isThere = (segment) => segment[2] === line && segment[3] === column;
    const lineNumber = lines.findIndex((segments) => segments.some(isThere));
    return { scriptId, lineNumber, columnNumber: lines[lineNumber].find(isThere)[0] };
  };
  const seen = [];
  for (const location of [placeOf(2, 9), placeOf(3, 2)]) {
    await session.call('Debugger.setBreakpoint', { location });
    await session.call('Debugger.resume');
    const [{ callFrameId }] = (await session.next('Debugger.paused')).callFrames;
    seen.push((await session.call('Debugger.evaluateOnCallFrame', { callFrameId, expression: 'n' })).result.value);
  }
  session.close();
  assert.deepEqual([seen, (await cli.finished).exitCode], [[1, 2], 0]);
});
