// Starts a real VS Code with the packed extension installed, and a browser that shows it.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright-core';
import { plainEnv } from '../../../../test/support/project.mjs';

const PATIENCE_MS = 120_000;
const SETTINGS = {
  'annotTest.nodePath': process.execPath,
  'chat.disableAIFeatures': true,
  'extensions.autoCheckUpdates': false,
  'git.enabled': false,
  'js/ts.tsserver.automaticTypeAcquisition.enabled': false,
  'js/ts.tsserver.useSyntaxServer': 'always',
  'json.schemaDownload.enable': false,
  'npm.fetchOnlinePackageInfo': false,
  'security.workspace.trust.startupPrompt': 'never',
  'workbench.startupEditor': 'none',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'editor.minimap.enabled': false,
  'remote.autoForwardPorts': false,
};

/** Asks until `probe` gives something, and does not throw. */
export async function eventually(probe, patienceMs = PATIENCE_MS) {
  for (const deadline = Date.now() + patienceMs; ; await sleep(100)) {
    try {
      const found = await probe();
      if (found === false || found === null) throw new Error(`Gave up waiting for ${probe}`);
      return found;
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

function findChromium() {
  const folders = process.env.PATH.split(delimiter);
  const paths = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  const found = [process.env.CHROME_PATH, ...paths].find((path) => path && fs.existsSync(path));
  if (!found) throw new Error('These tests need Chromium. Put it on PATH, or name it in CHROME_PATH.');
  return found;
}

/** Gives a function that calls the driver of the latest window. */
function listenForDriver(path) {
  const waiting = new Map();
  let [socket, lastId] = [undefined, 0];
  const server = createServer((connected) => {
    socket = connected.unref();
    const own = new Set();
    waiting.set(connected, own);
    createInterface(connected)
      .on('line', (line) => own.forEach((settle) => settle(JSON.parse(line))))
      .on('error', () => {});
    connected.on('close', () => {
      if (socket === connected) socket = undefined;
      for (const settle of own) settle({ error: 'The extension host has ended.' });
    });
  });
  server.listen(path).unref();
  return async (name, ...args) => {
    await eventually(() => socket !== undefined);
    const [id, own] = [++lastId, waiting.get(socket)];
    socket.write(`${JSON.stringify({ id, name, args })}\n`);
    return new Promise((resolve, reject) => {
      own.add(function settle(reply) {
        if ((reply.id ?? id) !== id) return;
        own.delete(settle);
        if (reply.error) reject(new Error(reply.error));
        else resolve(reply.value);
      });
    });
  };
}

/** `workspace` is a folder or a .code-workspace file. `node`, `entry` and `vsix` come from ../../scripts. */
export async function openEditor(
  workspace,
  { node, entry, vsix, trusted = false, viewport = { width: 1280, height: 800 } },
) {
  const scratch = fs.mkdtempSync(join(tmpdir(), 'annot-test-editor-'));
  const at = (...parts) => join(scratch, ...parts);
  fs.mkdirSync(dirname(at('data/User/settings.json')), { recursive: true });
  fs.writeFileSync(at('data/User/settings.json'), JSON.stringify(SETTINGS));
  fs.cpSync(join(import.meta.dirname, 'driver'), at('extensions/tests.driver-1.0.0'), { recursive: true });
  const env = plainEnv({
    EXTENSIONS_GALLERY: '{}',
    XDG_CONFIG_HOME: at('config'),
    XDG_DATA_HOME: at('share'),
    DRIVER_SOCKET: at('driver'),
  });
  const common = [entry, '--user-data-dir', at('data'), '--extensions-dir', at('extensions')];
  execFileSync(node, [...common, '--install-extension', vsix], { env, stdio: 'pipe' });

  const call = listenForDriver(at('driver'));
  const flags =
    '--auth none --bind-addr 127.0.0.1:0 --disable-telemetry --disable-update-check --enable-proposed-api tests.driver';
  const server = spawn(node, [...common, ...flags.split(' '), ...(trusted ? ['--disable-workspace-trust'] : [])], {
    env,
    detached: true,
  });
  const ended = once(server, 'exit');
  let [log, browser] = ['', undefined];
  for (const stream of [server.stdout, server.stderr]) stream.on('data', (text) => (log += text));
  const kill = () => server.exitCode === null && server.signalCode === null && process.kill(-server.pid, 'SIGKILL');
  process.on('exit', kill);
  async function close() {
    await browser?.close();
    kill();
    await ended;
    fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  }

  try {
    const args = ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];
    browser = await chromium.launch({ executablePath: findChromium(), args });
    const page = await browser.newPage({ viewport, reducedMotion: 'reduce' });
    page.setDefaultTimeout(PATIENCE_MS);
    const [url] = await eventually(() => /http:\/\/127\.0\.0\.1:\d+/.exec(log));
    await page.goto(
      `${url}/?${workspace.endsWith('.code-workspace') ? 'workspace' : 'folder'}=${encodeURIComponent(workspace)}`,
    );
    await call('isTrusted');
    return { page, call, close };
  } catch (error) {
    await close();
    throw new Error(`The editor did not start:\n${log}`, { cause: error });
  }
}
