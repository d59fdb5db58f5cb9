/** Splits NODE_OPTIONS as Node does: at spaces outside double quotes. */
function splitOptions(text: string): string[] {
  const words = text.match(/(?:[^\s"]|"(?:\\.|[^"\\])*")+/g) ?? [];
  return words.map((word) => word.replace(/"((?:\\.|[^"\\])*)"/g, (_, inner: string) => inner.replace(/\\(.)/g, '$1')));
}

/** The conditions that hold for `import` and `require` alike, in a Node that was started with these flags. */
export function conditionsOf(execArgv: readonly string[], nodeOptions = ''): string[] {
  const flags = [...splitOptions(nodeOptions), ...execArgv];
  const given = flags.flatMap((flag, index) =>
    flag === '-C' || flag === '--conditions' ? (flags[index + 1] ?? []) : (/^--conditions=(.*)/.exec(flag)?.[1] ?? []),
  );
  return ['node', 'module-sync', ...(flags.includes('--no-addons') ? [] : ['node-addons']), ...given];
}

/** Read before any test can change the environment. */
export const NODE_CONDITIONS: readonly string[] = conditionsOf(process.execArgv, process.env.NODE_OPTIONS);
