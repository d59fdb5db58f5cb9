// The files that a path can stand for, since specifiers leave out extensions or name those of the output.
import { isFile, isTypeScript } from '../../system/files';

type Alternatives = Partial<Record<string, readonly string[]>>;

function finder(alternatives: Alternatives, added: readonly string[]): (path: string) => string | undefined {
  return (path) => {
    const extension = /\.[cm]?jsx?$/.exec(path)?.[0] ?? '';
    const stem = path.slice(0, path.length - extension.length);
    const named = alternatives[extension]?.map((other) => stem + other) ?? [path];
    return named.find(isFile) ?? added.map((ending) => path + ending).find(isFile);
  };
}

/** The source wins over an old build beside it. */
export const asProjectFile = finder(
  {
    '.js': ['.ts', '.tsx', '.js', '.jsx', '.d.ts'],
    '.jsx': ['.tsx', '.jsx'],
    '.mjs': ['.mts', '.mjs', '.d.mts'],
    '.cjs': ['.cts', '.cjs', '.d.cts'],
  },
  ['.ts', '.tsx', '.mts', '.cts', '.js', '.jsx', '.mjs', '.cjs', '.json', '.node', '.d.ts'],
);

/** Whatever Node would take comes first. */
export const asPackageFile = finder(
  { '.js': ['.js', '.ts', '.tsx'], '.mjs': ['.mjs', '.mts'], '.cjs': ['.cjs', '.cts'] },
  ['.js', '.json', '.node', '.ts', '.tsx', '.mts', '.cts', '.mjs', '.cjs'],
);

const asTyped = finder({ '.js': ['.ts', '.tsx', '.d.ts'], '.mjs': ['.mts', '.d.mts'], '.cjs': ['.cts', '.d.cts'] }, [
  '.d.ts',
  '.ts',
  '.tsx',
]);

export function asTypesFile(path: string): string | undefined {
  const found = asTyped(path);
  return found && isTypeScript(found) ? found : undefined;
}
