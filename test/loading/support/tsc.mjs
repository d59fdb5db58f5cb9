import ts from 'typescript';

const parsed = new Map();

/** Emits a project as its tsconfig says. It does not stop for type errors, as tsc does not. */
export function buildWithTsc(folder) {
  const { options, fileNames } = ts.getParsedCommandLineOfConfigFile(`${folder}/tsconfig.json`, {}, ts.sys);
  const host = ts.createCompilerHost(options);
  const { getSourceFile } = host;
  host.getSourceFile = (name, ...rest) => {
    if (!name.startsWith(host.getDefaultLibLocation())) return getSourceFile(name, ...rest);
    if (!parsed.has(name)) parsed.set(name, getSourceFile(name, ...rest));
    return parsed.get(name);
  };
  ts.createProgram(fileNames, options, host).emit();
}
