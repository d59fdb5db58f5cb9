import assert from 'node:assert/strict';
import { SourceMap } from 'node:module';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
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
    await session.call('Debugger.enable');
    await session.call('Runtime.runIfWaitingForDebugger');
    await session.next('Debugger.paused');
    // As an editor does: stop before a script with a source map runs, then set the breakpoint through the map.
    await session.call('Debugger.setInstrumentationBreakpoint', {
      instrumentation: 'beforeScriptWithSourceMapExecution',
    });
    await session.call('Debugger.resume');
    await session.next('Debugger.paused');

    const script = await session.next('Debugger.scriptParsed', ({ url }) => url.endsWith('a.test.ts'));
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
    session.close();
    assert.match((await cli.finished).stdout, /1 passed, 0 failed/);
  },
);
