// Jest chooses files by regular expressions, and we by globs. The usual expressions have an exact equal.

const ANYTHING = '\0';
const MAX_GLOBS = 24;
const TOKEN = /\.[*+]\??|\[\^\\?\/\][*+]|\[(?:\\.|[^\]\\])+\]|\\.|\((?:\?:)?|./gs;

class Untranslatable extends Error {}

/** Choices within one name are braces. Any others become globs of their own. */
function joined(choices: string[]): string[] {
  const isPlain = choices.length > 1 && choices.every((choice) => /^[\w.[\]{},-]*$/.test(choice));
  return isPlain ? [`{${choices.join(',')}}`] : choices;
}

function readAtom(token: string, rest: string[]): string[] {
  if (token.startsWith('(')) return joined(readChoices(rest));
  if (/^\.[*+]/.test(token)) return [ANYTHING];
  if (/^\[\^.*[*+]$/.test(token)) return ['*'];
  if (/^\[[\\/]+\]$/.test(token)) return ['/'];
  if (/^\[[\w./-]+\]$/.test(token.replaceAll('\\.', '.'))) {
    const members = token.replaceAll('\\', '');
    return members.includes('/') ? ['/', members.replace('/', '')] : [members];
  }
  // A bare dot in a file's name is nearly always meant as a dot.
  if (/^(?:\\[./@_-]|[\p{L}\p{N}_./@ ^$-])$/u.test(token)) return [token.replace('\\', '')];
  throw new Untranslatable();
}

/** Reads up to the end of the group. */
function readChoices(tokens: string[]): string[] {
  const choices: string[] = [];
  let current = [''];
  for (let token = tokens.shift(); token !== undefined && token !== ')'; token = tokens.shift()) {
    if (token === '|') {
      choices.push(...current);
      current = [''];
      continue;
    }
    let atom = readAtom(token, tokens);
    if (tokens[0] === '?' && tokens.shift()) atom = joined([...atom, '']);
    current = current.flatMap((start) => atom.map((end) => start + end));
    if (current.length > MAX_GLOBS) throw new Untranslatable();
  }
  return [...choices, ...current];
}

function globsOf(choice: string): string[] {
  const whole = `${ANYTHING}${choice}${ANYTHING}`.replace(/^\0\^\/?|\$\0$/g, '').replace(/\0+/g, ANYTHING);
  const glob = whole
    .replace(/(?<=^|\/)\0(?=\/|$)/g, '**')
    .replace(/(?<=^|\/)\0/g, '**/*')
    .replace(/\0$/, '*');
  if (/[$^]/.test(glob)) throw new Untranslatable();
  const [first, ...parts] = glob.split(ANYTHING);
  const gaps = (part: string): string[] => (part.startsWith('/') ? ['*/**'] : ['*', '*/**/*']);
  return parts.reduce(
    (starts, part) => starts.flatMap((start) => gaps(part).map((gap) => start + gap + part)),
    [first!],
  );
}

/** `source` is matched against paths from the project's folder that start with a slash. */
export function regexAsGlobs(source: string): string[] | undefined {
  try {
    return [...new Set(readChoices(source.match(TOKEN) ?? []).flatMap(globsOf))];
  } catch (error) {
    if (error instanceof Untranslatable) return undefined;
    throw error;
  }
}
