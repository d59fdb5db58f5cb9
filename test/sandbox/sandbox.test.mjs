// Every target here is a file in the test's own project, or a loopback server that the test starts.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { allPass, assertMatches, BOTH_DIALECTS, gatherScenarios } from '../model/support/scenarios.mjs';
import { runProject } from '../support/project.mjs';

const HELPERS = `
  import { Execution, Sandbox } from 'annot-test';
  import { execFile, execFileSync, execSync, fork, spawn, spawnSync } from 'node:child_process';
  import dgram from 'node:dgram';
  import { once } from 'node:events';
  import fs from 'node:fs';
  import http from 'node:http';
  import net from 'node:net';
  import tls from 'node:tls';
  const { writeFileSync } = fs;
  const here = (name: string) => __dirname + '/' + name;
  const caught = async (work: () => unknown) => { try { await work(); } catch {} };
  const seen = { connections: 0, requests: 0 };
  const server = http.createServer((_, response) => (seen.requests++, response.end('hi')));
  await once(server.on('connection', () => seen.connections++).listen(0, '127.0.0.1').unref(), 'listening');
  const { port } = server.address() as net.AddressInfo;
  const url = 'http://127.0.0.1:' + port;`.replace(/\s+/g, ' ');

const gather = gatherScenarios({
  inDialects: BOTH_DIALECTS,
  args: ['--timeout', '60000'],
  files: {
    'annot-test.config.json': JSON.stringify({
      sandbox: { 'unit & !free': {}, local: { connect: ['localhost'] }, reports: { write: ['reports'] } },
    }),
  },
});
const scenario = (title, source, check, files) => gather(title, { 'a.test.ts': HELPERS + source, ...files }, check);

/** Each deed is a test that must fail once, at the deed's line, although it catches the error. */
function stops(title, pattern, deeds, { before = '', after, files }) {
  const tests = deeds.map((deed, index) => `@Test async t${index}() {\n await caught(async () => { ${deed} }); }`);
  const source = `${before.replace(/\s+/g, ' ')} @Sandbox class StoppedTest {
    ${tests.join('\n')} }
    class AfterTest { @Test async harmless() { ${after} } }`;
  const shown = ({ message, location }) => `${pattern.test(message) || message} at ${location.line}`;
  const check = ({ results }) =>
    assert.deepEqual(
      results.map(({ errors }) => errors.map(shown).join()),
      [...deeds.map((_, index) => `true at ${2 * index + 3}`), ''],
    );
  scenario(title, source, check, files);
}

stops(
  'a connection is stopped',
  /^The sandbox stopped a connection to 127\.0\.0\.1:\d+\.\n/,
  [
    `await fetch(url);`,
    `fetch(url).catch(() => {}); await never();`,
    `await once(http.get(url), 'response');`,
    `await once(net.connect(port, '127.0.0.1'), 'connect');`,
    `await once(new net.Socket().connect(String(port), '127.0.0.1'), 'connect');`,
    `await once(tls.connect({ port, host: '127.0.0.1' }), 'connect');`,
    `for (let i = 0; i < 3; i++) net.connect(port, '127.0.0.1').on('error', () => {});`,
    `udp.send('x', udp.address().port, '127.0.0.1');`,
  ],
  {
    before: `const udp = dgram.createSocket('udp4').bind(0, '127.0.0.1').unref(); await once(udp, 'listening');`,
    after: `await fetch(url); assert.deepEqual(seen, { connections: 1, requests: 1 });`,
  },
);

stops(
  'a connection from before the test is stopped',
  /^The sandbox stopped a connection to 127\.0\.0\.1:\d+/,
  [`await fetch(url);`, String.raw`open.write('GET / HTTP/1.0\r\n\r\n');`],
  {
    before: `
      const open = net.connect(port, '127.0.0.1').on('error', () => {});
      await once(open, 'connect');
      await (await fetch(url)).text();
      await new Promise(setImmediate);`,
    after: `await fetch(url); assert.equal(seen.requests, 2);`,
  },
);

stops(
  'a write is stopped',
  /^The sandbox stopped a write to .*data/,
  [
    `writeFileSync(kept, 'lost');`,
    `fs.writeFileSync(Buffer.from(kept), Buffer.from('lost'));`,
    `fs.appendFile(new URL('file://' + kept), 'lost', () => {});`,
    `await fs.promises.writeFile(kept, 'lost');`,
    `await fs.promises.open(kept, 'r+');`,
    `await once(fs.createWriteStream(kept), 'open');`,
    `fs.truncateSync(kept);`,
    `fs.unlinkSync(kept);`,
    `fs.chmodSync(kept, 0);`,
    `fs.renameSync(kept, here('data/new'));`,
    `fs.copyFileSync(__filename, kept);`,
    `fs.cpSync(__filename, kept);`,
    `fs.cpSync(here('source'), here('data'), { recursive: true });`,
    `fs.symlinkSync(kept, here('data/new'));`,
    `fs.mkdirSync(here('data/a/b'), { recursive: true });`,
    `fs.mkdtempSync(here('data/new'));`,
    `fs.rmSync(here('data'), { recursive: true });`,
    `await fs.promises.rm(here('data'), { recursive: true });`,
    `await new Promise((done) => fs.rm(here('data'), { recursive: true }, done));`,
  ],
  {
    before: `const kept = here('data/kept');`,
    after: `assert.deepEqual([fs.readdirSync(here('data')), fs.readFileSync(kept, 'utf8')], [['kept'], 'kept']);`,
    files: { 'data/kept': 'kept', 'source/new': 'new' },
  },
);

stops(
  'a program is stopped',
  /^The sandbox stopped the start of .*node/,
  [
    `execSync('node ' + script);`,
    `execFileSync('node', [script]);`,
    `spawnSync('node', [script]);`,
    `await once(spawn('node', [script]), 'exit');`,
    `await once(execFile('node', [script]), 'exit');`,
    `await once(fork(script), 'exit');`,
  ],
  {
    before: `const script = here('script.cjs');`,
    after: `assert.equal(fs.existsSync(here('ran')), false);`,
    files: { 'script.cjs': `require('fs').writeFileSync(__dirname + '/ran', '');` },
  },
);

scenario(
  "what is listed is allowed, and so is the runner's own work",
  `
  @Sandbox class AllowedTest {
    @TempDir static shared: string;
    @TempDir dir!: string;
    @Test async tempDirs() {
      fs.mkdirSync(this.dir + '/a/b', { recursive: true });
      await fs.promises.writeFile(this.dir + '/a/b/c', fs.readFileSync(__filename));
      fs.renameSync(this.dir + '/a', AllowedTest.shared + '/a');
      fs.mkdirSync(__dirname, { recursive: true });
      console.log('printing is no write');
    }
    @Test async compiles() { expect((await import('./late')).Late.One).toBe(0); }
    @Test @Sandbox({ connect: ['localhost'] }) async host() { await fetch(url); }
    @Test @Sandbox({ connect: ['127.0.0.*:' + port] }) async hostAndPort() { await fetch(url); }
    @Test @Sandbox({ connect: [here('s')], write: [here('s')] }) async socketFile() {
      const own = net.createServer((socket) => socket.end('hi')).listen(here('s'));
      await once(net.connect(here('s')), 'data');
      own.close();
    }
    @Test @Sandbox({ write: [here('out/deep'), here('*.log')] }) paths() {
      fs.mkdirSync(here('out'));
      fs.mkdirSync(here('out/deep'));
      for (const name of ['out/deep/a', 'a.log']) writeFileSync(here(name), '');
    }
    @Test @Sandbox({ spawn: ['echo', 'node'] }) programs() {
      assert.equal(String(execSync('A=1 echo "a; b" 2>&1 && echo c')), 'a; b\\nc\\n');
      execFileSync(process.execPath, ['--version']);
    }
  }`,
  allPass(7),
  { 'late.ts': 'export enum Late { One }' },
);

scenario(
  'stubs and fake timers work within a sandbox, and the bindings can be watched',
  `
  const stub = (globalThis.fetch = async () => new Response('stubbed'));
  process.binding('fs');
  @Sandbox class StubbedTest {
    @Test async keepsAStub() { assert.equal(fetch, stub); await fetch(url); await fs.promises.readFile(__filename); }
    @Test @FakeTimers async stillStops() { await once(net.connect(port, '127.0.0.1'), 'connect'); }
  }`,
  ({ statuses, errors }) => {
    assert.deepEqual(statuses, ['passed', 'failed']);
    assertMatches(errors, [/stopped a connection/]);
  },
);

scenario(
  'what is nearly listed is not allowed',
  `
  class NearTest {
    @TempDir dir!: string;
    @Test @Sandbox({ connect: ['127.0.0.1:' + (port - 1)] }) async otherPort() { await fetch(url); }
    @Test @Sandbox({ write: [here('out')] }) longerName() { writeFileSync(here('outer'), ''); }
    @Test @Sandbox({ write: [here('*.log')] }) otherEnding() { writeFileSync(here('a.txt'), ''); }
    @Test @Sandbox throughALink() { fs.symlinkSync(here('linked'), this.dir + '/a'); writeFileSync(this.dir + '/a', ''); }
    @Test @Sandbox({ spawn: ['echo'] }) secondCommand() { execSync('echo a | cat'); }
  }`,
  ({ errors }) =>
    assertMatches(errors, [/connection to/, /outer\.\n/, /a\.txt\.\n/, /linked\.\n/, /@Sandbox\(\{ spawn: \['cat'\]/]),
);

scenario(
  'a policy covers hooks, nested classes, dynamic tests and late work, and no other test',
  `
  const write = () => writeFileSync(here('written'), '');
  @Sandbox class SetUpTest { @BeforeAll static up() { write(); } @Test beforeAll() {} }
  @Sandbox class TearDownTest { @Test clean() {} @AfterAll static down() { write(); } }
  @Sandbox class OuterTest { @TestFactory make() { return dynamicTest('dynamic', write); } }
  @Nested(OuterTest) class InnerTest { @AfterEach down() { write(); } @Test nested() {} }
  class ServedTest {
    @BeforeAll static up() { server.on('request', () => caught(write)); }
    @Test @Sandbox({ connect: ['localhost'] }) async served() { await fetch(url); }
  }
  const gate = new EventTarget();
  @Execution('concurrent') class OverlapTest {
    @Test async free() { await once(gate, 'open'); writeFileSync(here('free'), ''); }
    @Test @Sandbox async confined() { await new Promise(setImmediate); gate.dispatchEvent(new Event('open')); write(); }
  }
  let release: () => void;
  class LateTest {
    @Test @Sandbox early() { new Promise<void>((resolve) => (release = resolve)).then(() => caught(write)); }
    @Test async later() { release(); await new Promise(setImmediate); assert.equal(fs.existsSync(here('written')), false); }
  }`,
  ({ results }) => {
    const named = (status) => results.filter((one) => one.status === status).map((one) => one.test.name);
    assert.deepEqual(named('passed').sort(), ['clean', 'early', 'free', 'later']);
    assert.deepEqual(named('failed').sort(), [
      '@AfterAll down()',
      'an error after early ended',
      'beforeAll',
      'confined',
      'dynamic',
      'nested',
      'served',
    ]);
  },
);

scenario(
  'the configuration sets policies by tag',
  `
  @Tag('unit') class TaggedTest {
    @Test async bare() { await fetch(url); }
    @Test @Tag('free') async unmatched() { await fetch(url); }
    @Test @Tag('local', 'reports') async joined() { await fetch(url); writeFileSync('reports', ''); }
    @Test @Tag('local') @Sandbox async annotated() { await fetch(url); }
  }
  class UntaggedTest { @Test async untagged() { await fetch(url); } }`,
  ({ statuses }) => assert.deepEqual(statuses, ['failed', 'passed', 'passed', 'failed', 'passed']),
);

scenario(
  'a policy that makes no sense is refused',
  `
  @Sandbox({ network: [] }) class ATest { @Test a() {} }
  @Sandbox({ write: 'out' }) class BTest { @Test a() {} }
  @Sandbox({ connect: ['http://localhost'] }) class CTest { @Test a() {} }`,
  ({ errors }) =>
    assertMatches(errors, [/no option 'network'/, /needs a list of paths/, /has 'http:\/\/localhost' in connect/]),
);

test('a wrong policy in the configuration ends the run', async () => {
  const run = await runProject({ 'annot-test.config.json': '{ "sandbox": { "unit": { "connect": [5432] } } }' });
  assert.equal(run.exitCode, 2);
  assert.match(run.stderr, /'sandbox' has a policy for 'unit' that needs a list of hosts/);
});
