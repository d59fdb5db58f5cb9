import { dirname, extname, join, sep } from 'node:path';
import { isCode } from '../../system/files';

const FOLDER = `${sep}__mocks__${sep}`;

/** It is loaded in the place of another module, so no import names it. */
export const isManualMock = (path: string): boolean => path.includes(FOLDER);

const stemOf = (path: string): string => path.slice(0, path.length - extname(path).length);

/** Which modules the files in `__mocks__` folders stand for. */
export class MockFiles {
  /** Any test may get these, since a package that only another package imports is mocked too. */
  readonly ofPackages: string[] = [];
  private readonly byModule = new Map<string, string[]>();

  constructor(files: Iterable<string>, resolve: (specifier: string, importer: string) => string | undefined) {
    for (const mock of files) {
      if (!isManualMock(mock) || !isCode(mock)) continue;
      const at = mock.lastIndexOf(FOLDER);
      const name = stemOf(mock.slice(at + FOLDER.length)).replaceAll(sep, '/');
      const stem = join(mock.slice(0, at), name);
      // `__mocks__/data.json.ts` and `__mocks__/data.ts` both stand for `data.json`.
      this.byModule.set(stem, [...(this.byModule.get(stem) ?? []), mock]);
      const isBeside = dirname(stem) === mock.slice(0, at) && resolve(stem, mock) !== undefined;
      if (!isBeside || resolve(name, mock) !== undefined) this.ofPackages.push(mock);
    }
  }

  beside(module: string): string[] {
    return [module, stemOf(module)].flatMap((stem) => this.byModule.get(stem) ?? []);
  }
}
