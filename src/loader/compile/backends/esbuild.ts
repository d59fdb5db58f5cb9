import type { BuildFailure, TransformOptions, TransformResult } from 'esbuild';
import { errorAt } from '../../load-error';
import type { EmitOptions } from '../../resolve/compile-settings';
import type { Emitted } from '../output';

export interface EsbuildJob {
  readonly path: string;
  readonly source: string;
  readonly loader: TransformOptions['loader'];
  readonly emit: EmitOptions;
}

let library: typeof import('esbuild') | undefined;

const esbuild = (): typeof import('esbuild') => (library ??= require('esbuild') as typeof import('esbuild'));

export function jsxFor({ jsx, jsxFactory }: EmitOptions, source: string): EmitOptions['jsx'] {
  if (jsx && jsx !== 'preserve' && jsx !== 'react-native') return jsx;
  return jsxFactory || /@jsx\s|\bimport\b[^;'"]*\bReact\b/.test(source) ? 'react' : 'react-jsx';
}

function optionsOf({ source, loader, emit }: EsbuildJob): TransformOptions {
  return {
    loader,
    target: `node${process.versions.node}`,
    keepNames: true,
    sourcemap: true,
    sourcesContent: false,
    charset: 'utf8',
    legalComments: 'none',
    logLevel: 'silent',
    tsconfigRaw: JSON.stringify({ compilerOptions: { ...emit, jsx: jsxFor(emit, source) } }),
  };
}

function emitted({ code, map }: TransformResult): Emitted {
  return { code, mappings: (JSON.parse(map) as Emitted).mappings };
}

export function runEsbuild(job: EsbuildJob): Emitted {
  try {
    return emitted(esbuild().transformSync(job.source, optionsOf(job)));
  } catch (error) {
    const [first] = (error as Partial<BuildFailure>).errors ?? [];
    if (!first?.location) throw error;
    const { line, column, lineText } = first.location;
    const characters = Buffer.from(lineText).toString('utf8', 0, column).length;
    const hint = first.text.includes('experimental decorators') ? '. Set experimentalDecorators in tsconfig.json.' : '';
    throw errorAt(new SyntaxError(first.text + hint), { path: job.path, line, column: characters + 1 });
  }
}

/** Needs no helper thread, as waiting for esbuild in place does, and lets it work on several files at once. */
export function runEsbuildInBackground(job: EsbuildJob): Promise<Emitted> {
  return esbuild().transform(job.source, optionsOf(job)).then(emitted);
}
