// The project's TypeScript in a child that Node's own loader runs. esbuild-register compiles it, with the tsconfig and
// the resolution that a test would get: by itself it follows no `extends`, and takes no `./a.js` for `a.ts`.
import { isAbsolute, join } from 'node:path';
import type { TransformOptions } from 'esbuild';
import { jsxFor } from '../../loader/compile/backends/esbuild';
import { runTypeScript } from '../../loader/compile/backends/typescript';
import { ambientFilesOf } from '../../loader/resolve/ambient-files';
import { ProjectSettings } from '../../loader/resolve/project-settings';
import { Resolver, type RequestKind } from '../../loader/resolve/resolver';
import { isDeclarationFile, isInPackage, isTypeScript, readSource, RUNNER_AS_IMPORTER } from '../../system/files';
import { handleExtension, sparingJavaScript } from '../../system/node-internals/node-require';
import type { PreloadSettings } from './preload';

const EXTENSIONS = ['.ts', '.tsx', '.mts', '.cts'];
const DECORATOR = /(?<!\* |['"`\w])@[\w$(]/;
const EXPORT_LIST = /\bexport\s*\{/;
/** esbuild-register would print these on the child's standard output. */
const WARNINGS = `assert-to-with assert-type-json assign-to-constant assign-to-define assign-to-import
  call-import-namespace class-name-will-throw commonjs-variable-in-esm delete-super-property direct-eval duplicate-case
  duplicate-class-member duplicate-object-key empty-import-meta equals-nan equals-negative-zero equals-new-object
  html-comment-in-js impossible-typeof private-name-will-throw semicolon-after-return suspicious-boolean-not
  suspicious-logical-operator suspicious-nullish-coalescing this-is-undefined-in-esm unsupported-jsx-comment
  unsupported-regexp tsconfig.json`.split(/\s+/);

const OPTIONS: TransformOptions = { target: `node${process.versions.node}`, keepNames: true, logLevel: 'silent' };

/** It would read the working folder's tsconfig for `paths`, and throw at one in UTF-16. So it is given a file without any. */
function withoutOwnTsconfig(work: () => unknown): void {
  const { env } = process;
  const { TS_NODE_PROJECT: named } = env;
  env.TS_NODE_PROJECT = join(__dirname, '../package.json');
  try {
    work();
  } finally {
    if (named === undefined) delete env.TS_NODE_PROJECT;
    else env.TS_NODE_PROJECT = named;
  }
}

export class ChildTypeScript {
  private readonly settings: ProjectSettings;
  private readonly resolver: Resolver;

  constructor({ tsconfig }: PreloadSettings) {
    this.settings = new ProjectSettings(tsconfig);
    this.resolver = new Resolver(this.settings);
  }

  /** The project file that a specifier in TypeScript means. Packages and built-ins are left to Node. */
  resolve(specifier: string, importer: string, kind: RequestKind): string | undefined {
    const path = this.resolver.resolve(specifier, importer, kind);
    return path && isAbsolute(path) && (isTypeScript(path) || !isInPackage(path)) ? path : undefined;
  }

  /** For what Node did not find: the TypeScript that it stands for, or one of our entry points. */
  findSource(specifier: string, importer: string, kind: RequestKind): string | undefined {
    try {
      if (/^annot-test(?:\/|$)/.test(specifier) && importer !== __filename) return require.resolve(specifier);
      const path = this.resolve(specifier, importer || join(process.cwd(), RUNNER_AS_IMPORTER), kind);
      return path && isTypeScript(path) && !isDeclarationFile(path) ? path : undefined;
    } catch {
      // Node's own error is the one that the child expects.
      return undefined;
    }
  }

  register(): void {
    // Read anew for each file, right after its source.
    const tsconfigRaw = { compilerOptions: {} };
    for (const extension of EXTENSIONS) {
      handleExtension(extension, (path) => {
        const { source, compilerOptions } = this.inputOf(path);
        tsconfigRaw.compilerOptions = compilerOptions;
        return source;
      });
    }
    const { register } = require('esbuild-register/dist/node') as typeof import('esbuild-register/dist/node');
    const options = {
      ...OPTIONS,
      tsconfigRaw,
      format: 'cjs' as const,
      logOverride: Object.fromEntries(WARNINGS.map((name) => [name, 'silent' as const])),
      sourcemap: 'inline' as const,
      extensions: EXTENSIONS,
      hookIgnoreNodeModules: false,
      define: {
        'import.meta.url': '__esbuild_register_import_meta_url__',
        'import.meta.dirname': '__dirname',
        'import.meta.filename': '__filename',
      },
    };
    // It would also step into the resolving and loading of packages.
    sparingJavaScript(() => withoutOwnTsconfig(() => register(options)));
  }

  /** esbuild-register makes only CommonJS, so this is for a file that Node imports. */
  compileToModule(path: string): string {
    const { transformSync } = require('esbuild') as typeof import('esbuild');
    const { source, compilerOptions } = this.inputOf(path, true);
    const loader = path.endsWith('.tsx') ? 'tsx' : 'ts';
    return transformSync(source, {
      ...OPTIONS,
      loader,
      sourcefile: path,
      sourcemap: 'inline',
      tsconfigRaw: { compilerOptions },
    }).code;
  }

  isModule(path: string): boolean {
    const { isModule, compile } = this.settings.of(path);
    return isModule && compile.format !== 'commonjs';
  }

  private inputOf(path: string, isForImport = false): { source: string; compilerOptions: object } {
    const { compilerOptions: emit, constEnums } = this.settings.of(path).compile;
    const source = readSource(path);
    const needsMetadata = Boolean(emit.emitDecoratorMetadata) && DECORATOR.test(source);
    // Only tsc knows which of the names are types, and Node refuses to export a name that is not there.
    const mayExportTypes = isForImport && constEnums !== 'plain' && EXPORT_LIST.test(source);
    return {
      source: needsMetadata || mayExportTypes ? this.emitByTsc(path, source, needsMetadata) : source,
      compilerOptions: { ...emit, jsx: jsxFor(emit, source) },
    };
  }

  private emitByTsc(path: string, source: string, needsMetadata: boolean): string {
    const { compile, tsconfig } = this.settings.of(path);
    const isIsolated = compile.constEnums === 'plain';
    const { code, mappings } = runTypeScript(
      { path, source, emit: compile.compilerOptions, needsMetadata, isIsolated, enumOwners: [] },
      {
        resolveImport: (specifier, importer) => this.resolver.resolve(specifier, importer, 'import'),
        findTypes: (specifier, importer) => this.resolver.findTypes(specifier, importer),
        ambientFiles: () => ambientFilesOf(tsconfig).files,
      },
    );
    const map = Buffer.from(JSON.stringify({ version: 3, sources: [path], names: [], mappings }));
    return `${code}\n//# sourceMappingURL=data:application/json;base64,${map.toString('base64')}`;
  }
}
