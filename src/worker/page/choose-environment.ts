export type EnvironmentName = 'node' | 'jsdom' | 'happy-dom';

export interface Environment {
  readonly name: EnvironmentName;
  readonly options: Readonly<Record<string, unknown>>;
  readonly isForVitest?: boolean;
  readonly isForJest?: boolean;
}

/** Also knows the names of the packages that Jest has for them. */
export function environmentNamed(name: string): EnvironmentName | undefined {
  if (name === '@happy-dom/jest-environment') return 'happy-dom';
  return /^(?:jest-environment-)?(node|jsdom|happy-dom)$/.exec(name)?.[1] as EnvironmentName | undefined;
}

function parseOptions(text: string, runner: string): Environment['options'] {
  try {
    const options: unknown = JSON.parse(text);
    if (typeof options === 'object' && options !== null && !Array.isArray(options)) return { ...options };
  } catch {
    // The message below says more than the parser's.
  }
  throw new Error(
    `@${runner}-environment-options must be a JSON object, as in {"url": "https://example.com/"}, but is ${text}`,
  );
}

/** Jest reads the block comment at the top. */
function askedOfJest(source: string): [name?: string, options?: string] {
  const comment = /^(?:#!.*)?\s*\/\*([^]*?)\*\//.exec(source)?.[1] ?? '';
  if (!comment.includes('@jest-environment')) return [];
  const lines = comment.replace(/^[ \t]*\*+/gm, '');
  return [
    /^\s*@jest-environment[ \t]+(\S+)/m.exec(lines)?.[1],
    /^\s*@jest-environment-options\s+(.*(?:\r?\n[ \t]*[^@\s].*)*)/m.exec(lines)?.[1],
  ];
}

/** Vitest reads any comment, and knows Jest's word too. */
function askedOfVitest(source: string): [name?: string, options?: string] {
  return [
    /(?:\/\/|\*)\s*@(?:vitest|jest)-environment\s+([\w-]+)/.exec(source)?.[1],
    /(?:\/\/|\*)\s*@(?:vitest|jest)-environment-options\s+(.+?)(?:\*\/)?\s*$/m.exec(source)?.[1],
  ];
}

/** A comment in the file wins over the configuration. */
export function environmentOf(source: string, configured: Environment, isForVitest: boolean): Environment {
  const runner = isForVitest ? 'vitest' : 'jest';
  const [asked, options] = isForVitest ? askedOfVitest(source) : askedOfJest(source);
  const name = asked === undefined ? configured.name : environmentNamed(asked);
  if (!name) {
    throw new Error(
      `The custom environment ${asked} is not supported.\n` +
        `Name node, jsdom or happy-dom after @${runner}-environment, and move what it prepares to a \`setup\` file.`,
    );
  }
  return {
    name,
    isForVitest,
    options: {
      ...(isForVitest && { url: 'http://localhost:3000/' }),
      ...configured.options,
      ...(options && parseOptions(options.trim(), runner)),
    },
  };
}
