import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { extractInterfaces } from './extract-interface';
import { parseFile } from './syntax';
import { addToString } from './to-string';

/** Writes the processed file, and its interfaces if it asks for any, into a folder. Returns their paths. */
export function processFile(file: string, outputFolder: string): string[] {
  const source = parseFile(file);
  const name = basename(file, '.ts');
  const outputs = { [`${name}.ts`]: addToString(source), [`${name}.interface.ts`]: extractInterfaces(source) };
  return Object.entries(outputs).flatMap(([output, text]) => {
    if (text === undefined) return [];
    const path = join(outputFolder, output);
    writeFileSync(path, text);
    return [path];
  });
}
