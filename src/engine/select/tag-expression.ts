export const MAX_TAG_DEPTH = 100;

export class TagExpressionError extends Error {
  override name = 'TagExpressionError';
}

type Predicate = (tags: readonly string[]) => boolean;

export interface TagExpression {
  readonly matches: Predicate;
  /** The tags that it names. */
  readonly names: readonly string[];
}

interface Token {
  kind: 'or' | 'and' | 'not' | '(' | ')' | 'any' | 'none' | 'tag' | 'end';
  text: string;
  offset: number;
}

const KINDS = new Map<string, Token['kind']>([
  ...['|', '||', ',', 'or'].map((text) => [text, 'or'] as const),
  ...['&', '&&', 'and'].map((text) => [text, 'and'] as const),
  ...['!', 'not'].map((text) => [text, 'not'] as const),
  ['(', '('],
  [')', ')'],
  ['any()', 'any'],
  ['none()', 'none'],
]);

function tokenize(text: string): Token[] {
  const matches = text.matchAll(/(?:any|none)\(\)|\|\|?|&&?|[,!()]|[^\s,()&|!]+/gi);
  const tokens = Array.from(matches, ({ 0: word, index: offset }): Token => {
    return { kind: KINDS.get(word.endsWith('()') ? word.toLowerCase() : word) ?? 'tag', text: word, offset };
  });
  return [...tokens, { kind: 'end', text: '', offset: text.length }];
}

class Parser {
  readonly names = new Set<string>();
  private readonly tokens: Token[];
  private position = 0;

  constructor(private readonly text: string) {
    this.tokens = tokenize(text);
  }

  parse(): Predicate {
    const predicate = this.alternatives(0);
    if (!this.take('end')) this.refuse("'&' or '|'");
    return predicate;
  }

  private alternatives(depth: number): Predicate {
    const parts = this.list('or', () => {
      const factors = this.list('and', () => this.operand(depth));
      return (tags) => factors.every((factor) => factor(tags));
    });
    return (tags) => parts.some((part) => part(tags));
  }

  private list(separator: Token['kind'], parsePart: () => Predicate): Predicate[] {
    const parts = [parsePart()];
    while (this.take(separator)) parts.push(parsePart());
    return parts;
  }

  private operand(depth: number): Predicate {
    const { text, offset } = this.tokens[this.position]!;
    if (depth > MAX_TAG_DEPTH) this.fail(`it is nested more than ${MAX_TAG_DEPTH} levels deep`, offset, 'Simplify it.');
    if (this.take('not')) {
      const negated = this.operand(depth + 1);
      return (tags) => !negated(tags);
    }
    if (this.take('(')) {
      const inner = this.alternatives(depth + 1);
      return this.take(')') ? inner : this.refuse("'&', '|' or ')'");
    }
    if (this.take('any')) return (tags) => tags.length > 0;
    if (this.take('none')) return (tags) => tags.length === 0;
    if (!this.take('tag')) this.refuse("a tag, '!' or '('");
    this.names.add(text);
    return (tags) => tags.includes(text);
  }

  private take(kind: Token['kind']): boolean {
    const found = this.tokens[this.position]!.kind === kind;
    if (found) this.position++;
    return found;
  }

  private refuse(expected: string): never {
    const { kind, text, offset } = this.tokens[this.position]!;
    const found = kind === 'end' ? 'it ends there' : `found '${text.slice(0, 40)}'`;
    return this.fail(`expected ${expected}, but ${found}`, offset, "Write it like 'fast & !(db | flaky)'.");
  }

  private fail(reason: string, offset: number, remedy: string): never {
    const start = Math.max(0, offset - 60);
    const excerpt = this.text.slice(start, offset + 20).replace(/\p{Cc}/gu, ' ');
    const pointer = `${' '.repeat(offset - start)}^`;
    throw new TagExpressionError(
      `The tag expression is malformed at position ${offset + 1}: ${reason}.\n  ${excerpt}\n  ${pointer}\n${remedy}`,
    );
  }
}

/** Parses one of JUnit's tag expressions: `!` binds tightest, then `&`, then `|`. */
export function parseTagExpression(text: string): TagExpression {
  const parser = new Parser(text);
  return { matches: parser.parse(), names: [...parser.names] };
}
