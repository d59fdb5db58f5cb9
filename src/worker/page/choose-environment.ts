export type EnvironmentName = 'node' | 'jsdom' | 'happy-dom';

export interface Environment {
  readonly name: EnvironmentName;
  readonly options: Readonly<Record<string, unknown>>;
}

/** Also knows the names of the packages that Jest has for them. */
export function environmentNamed(name: string): EnvironmentName | undefined {
  if (name === '@happy-dom/jest-environment') return 'happy-dom';
  return /^(?:jest-environment-)?(node|jsdom|happy-dom)$/.exec(name)?.[1] as EnvironmentName | undefined;
}

function parseOptions(text: string): Environment['options'] {
  try {
    const options: unknown = JSON.parse(text);
    if (typeof options === 'object' && options !== null && !Array.isArray(options)) return { ...options };
  } catch {
    // The message below says more than the parser's.
  }
  throw new Error(
    `@jest-environment-options must be a JSON object, as in {"url": "https://example.com/"}, but is ${text}`,
  );
}

/** The comment at the top of the file wins over the configuration. */
export function environmentOf(source: string, configured: Environment): Environment {
  const comment = /^(?:#!.*)?\s*\/\*([^]*?)\*\//.exec(source)?.[1] ?? '';
  if (!comment.includes('@jest-environment')) return configured;
  const lines = comment.replace(/^[ \t]*\*+/gm, '');
  const asked = /^\s*@jest-environment[ \t]+(\S+)/m.exec(lines)?.[1];
  const options = /^\s*@jest-environment-options\s+(.*(?:\r?\n[ \t]*[^@\s].*)*)/m.exec(lines)?.[1];
  const name = asked === undefined ? configured.name : environmentNamed(asked);
  if (!name) {
    throw new Error(
      `The custom environment ${asked} is not supported.\n` +
        'Name node, jsdom or happy-dom after @jest-environment, and move what it prepares to a `setup` file.',
    );
  }
  return { name, options: { ...configured.options, ...(options && parseOptions(options.trim())) } };
}
