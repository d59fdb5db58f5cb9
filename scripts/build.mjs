// Bundles the source into dist/. Flags: --if-stale skips a build that is up to date, --no-types skips the declarations.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, relative, resolve, sep } from 'node:path';
import { build } from 'esbuild';

const root = resolve(import.meta.dirname, '..');
const dist = join(root, 'dist');
const stampFile = join(dist, 'build-id');

const sourcesIn = (folder) =>
  readdirSync(join(root, folder), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && entry.name.endsWith('.ts'))
    .map((entry) => relative(root, join(entry.parentPath, entry.name)).replaceAll(sep, '/'))
    .sort();

const hashOf = (files) =>
  files.reduce((hash, file) => hash.update(readFileSync(join(root, file))), createHash('sha256')).digest('hex');

const idOf = (...folders) => JSON.stringify(hashOf(folders.flatMap(sourcesIn)).slice(0, 12));

/**
 * Layers that hold state get one bundle each, so that every entry point sees the same copy. A file goes to the bundle
 * with the longest path that leads to it.
 */
const sharedBundles = {
  system: ['src/system/'],
  kit: ['src/annotations/'],
  api: ['src/api/', 'src/extensions/sandbox/', 'src/extensions/options.ts'],
  mocks: ['src/mocks/'],
  extensions: ['src/extensions/', 'src/testdeck/'],
  loader: [
    'src/loader/',
    ...['output', 'parser', 'syntax', 'package-code'].map((name) => `src/loader/compile/${name}.ts`),
  ],
  compiler: ['src/loader/compile/'],
  instrument: ['src/loader/compile/instrument/'],
};

/** The bundles that are loaded when something of theirs is first used. Many runs need none of them. */
const lazyFor = (name) => [
  'mocks',
  'extensions',
  'compiler',
  'instrument',
  ...({ cli: ['api', 'kit', 'loader'], loader: ['kit'] }[name] ?? []),
];

const entryPoints = {
  index: 'src/entries/index.ts',
  annotations: 'src/entries/annotations.ts',
  nest: 'src/entries/nest.ts',
  runner: 'src/entries/runner.ts',
  testdeck: 'src/entries/testdeck.ts',
  dialects: 'src/dialects/described-file.ts',
  cli: 'src/cli/main.ts',
  launch: 'src/pool/processes/launch.ts',
  worker: 'src/worker/main.ts',
  host: 'src/worker/hosting/host.ts',
  'start-cli': 'src/boot/start-cli.ts',
  'start-worker': 'src/boot/start-worker.ts',
  'start-host': 'src/boot/start-host.ts',
  'start-file': 'src/boot/start-file.ts',
  'start-child': 'src/boot/start-child.ts',
  'child-typescript': 'src/worker/children/child-typescript.ts',
  'import-hooks': 'src/worker/children/import-hooks.ts',
  'v8-flags': 'src/system/v8-flags.ts',
  'run-steps': 'src/cli/init/verify/run-steps.ts',
  'mocha-reporter': 'src/cli/init/verify/mocha-reporter.ts',
  'native-import': 'src/loader/link/native-import.ts',
};

function bundleHolding(path) {
  const claims = Object.entries(sharedBundles).flatMap(([name, starts]) => starts.map((start) => ({ name, start })));
  const [longest] = claims
    .filter(({ start }) => path.startsWith(start))
    .sort((a, b) => b.start.length - a.start.length);
  return Object.keys(entryPoints).find((name) => entryPoints[name] === path) ?? longest?.name;
}

function withLazyImports(code, bundles) {
  const variables = new Map();
  const declared = code.replace(/\b(import_\w+) = (require\("\.\/(\w+)\.js"\));/g, (whole, variable, load, name) => {
    if (!bundles.includes(name)) return whole;
    variables.set(variable, load);
    return `${variable} = undefined;`;
  });
  return declared.replace(/\bimport_\w+(?=\.)/g, (name) =>
    variables.has(name) ? `(${name} ??= ${variables.get(name)})` : name,
  );
}

/** esbuild requires a bundle once for each file that is imported from it, and each call asks the disk. */
function withSingleRequires(code) {
  const names = new Set();
  const body = code.replace(/require\("\.\/([\w-]+)\.js"\)/g, (load, name) => {
    const variable = `bundle_${name.replaceAll('-', '_')}`;
    names.add(variable);
    return `(${variable} ??= ${load})`;
  });
  return names.size === 0 ? code : `${body}var ${[...names].join(', ')};\n`;
}

/** esbuild's exports are getters, which take long to define and would be called at each use from another bundle. */
function withPlainExports(code) {
  const [whole, getters] = /^__export\(stdin_exports, \{\n([^]*?)^\}\);\nmodule\.exports = .*\n/m.exec(code);
  return `${code.replace(whole, '')}module.exports = {\n${getters.replaceAll('() => ', '')}};\n`;
}

/** What the cache of bytecode needs, before `system` itself can come from that cache. */
const BEFORE_CODE_CACHE = /^src\/system\/(?:patches|node-internals\/(?:module-loader|bindings))\.ts$/;

/** Every child of a test loads `start-child`, so it has its own copy of the little that it needs of `system`. */
const hasOwnCopy = (current, holder, file) =>
  current === 'start-child'
    ? holder === 'system'
    : /^start-(?:cli|worker|host)$/.test(current) && BEFORE_CODE_CACHE.test(file);

const keepBundlesApart = (current) => ({
  name: 'keep-bundles-apart',
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ path, resolveDir, kind }) => {
      const file = `${relative(root, resolve(resolveDir, path)).replaceAll(sep, '/')}.ts`;
      const holder = kind === 'entry-point' ? undefined : bundleHolding(file);
      return holder && holder !== current && !hasOwnCopy(current, holder, file)
        ? { path: `./${holder}.js`, external: true }
        : undefined;
    });
  },
});

async function bundle(name, input, finish = String) {
  const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const { outputFiles } = await build({
    ...input,
    write: false,
    absWorkingDir: root,
    outfile: join(dist, `${name}.js`),
    bundle: true,
    // The kit also runs in browsers and other bundlers' output.
    platform: 'node',
    target: name === 'kit' ? 'es2022' : 'node20.19',
    packages: 'external',
    define: {
      PACKAGE_VERSION: JSON.stringify(version),
      LOADER_BUILD_ID: idOf('src/system', 'src/loader'),
      COVERAGE_BUILD_ID: idOf('src/system', 'src/loader', 'src/coverage'),
    },
    plugins: [keepBundlesApart(name)],
    logLevel: 'warning',
  });
  mkdirSync(dist, { recursive: true });
  writeFileSync(outputFiles[0].path, withSingleRequires(withLazyImports(finish(outputFiles[0].text), lazyFor(name))));
}

const buildId = hashOf([...sourcesIn('src'), ...sourcesIn('reporters'), 'package.json', 'scripts/build.mjs']);
const upToDate = existsSync(stampFile) && readFileSync(stampFile, 'utf8') === buildId;

if (!upToDate || !process.argv.includes('--if-stale')) {
  const withTypes = !process.argv.includes('--no-types');
  rmSync(withTypes ? dist : stampFile, { recursive: true, force: true });
  await Promise.all([
    ...Object.keys(sharedBundles).map((name) => {
      const lines = sourcesIn('src')
        .filter((file) => bundleHolding(file) === name)
        .map((file) => `export * from './${file.slice(0, -3)}';`);
      return bundle(name, { stdin: { contents: lines.join('\n'), resolveDir: root, loader: 'ts' } }, withPlainExports);
    }),
    ...Object.entries(entryPoints).map(([name, file]) => bundle(name, { entryPoints: [`./${file}`] })),
  ]);
  if (withTypes) {
    const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
    execFileSync(process.execPath, [tsc, '--noCheck'], { cwd: root, stdio: 'inherit' });
    writeFileSync(stampFile, buildId);
  }
}
