// All that stands in front of a runner in its command.
import { join } from 'node:path';
import { isInheritedFlag } from '../../../pool/processes/inherited-flags';
import { isTypeScript, statOf } from '../../../system/files';
import { projectPath } from '../../../system/paths';
import { foldersAbove } from '../../changes/tsconfig-chain';
import { COMPILERS } from '../compilers';
import { programOf, type CoverageTool, type Lead } from './calls';
import { ASSIGNMENT, isComputed, quote, unquote, wordsOf } from './shell';

const OWN_PACKAGE = 'node_modules/annot-test';
const NODE = /^(?:node|tsx|ts-node(?:-esm)?|babel-node)$/;
/** They only find the runner. */
const FINDERS = /^(?:p?npx|bunx|npm|pnpm|yarn|bun|exec)$/;
const PRELOADS = /^(?:-r|--require|--import)$/;
const TAKES_VALUE =
  /^(?:-[rCP]|--(?:require|import|(?:experimental-)?loader|conditions|env-file(?:-if-exists)?|project|tsconfig|unhandled-rejections|disable-warning))$/;
/** For the other runner's own loader, for a compiler, or for a debugger. */
const NEEDLESS =
  /^--(?:experimental-(?:vm-modules|specifier-resolution|modules|json-modules|(?:strip|transform)-types)|es-module-specifier-resolution|no-experimental-strip-types|enable-source-maps|inspect.*|transpile-only|esm|files|)$/;

export class Launch {
  /** Those whose values the script spells out. */
  readonly variables: Record<string, string> = {};
  readonly envFiles: string[] = [];
  readonly preloads: string[] = [];
  readonly left: string[] = [];
  /** Programs that stay in front of ours, such as `dotenv -e .env.test --`. */
  readonly wrappers: (readonly string[])[] = [];
  readonly nodeFlags = new Set<string>();
  coverage?: { tool: CoverageTool; args: string[] };
  tsconfig?: string;
  private readonly assignments: string[] = [];
  private setter: readonly string[] = [];

  constructor(lead: Lead) {
    for (const words of lead) this.read(words);
  }

  /** What is left of the lead. */
  get words(): string[] {
    return [...(this.assignments.length > 0 ? this.setter : []), ...this.assignments, ...this.wrappers.flat()];
  }

  /** The words that start ours in a folder. */
  programIn(folder: string): string[] {
    if (this.nodeFlags.size === 0) return ['annot-test'];
    const places = foldersAbove(join(folder, 'package.json')).map((above) => join(above, OWN_PACKAGE));
    const path = projectPath(folder, places.find(statOf) ?? join(process.cwd(), OWN_PACKAGE));
    return ['node', ...[...this.nodeFlags].map(quote), `${path}/bin/annot-test.js`];
  }

  /** Those that `variables` lacks. */
  get computedAssignments(): string[] {
    return this.assignments.filter(isComputed);
  }

  addNodeFlags(args: readonly string[]): void {
    for (const { flag, value, written } of this.wanted(args)) {
      if (PRELOADS.test(flag)) this.preloads.push(value);
      else if (flag === '--env-file') this.envFiles.push(value);
      else if (/^(?:-P|--project|--tsconfig)$/.test(flag)) this.tsconfig = value;
      else if (isInheritedFlag(flag))
        this.nodeFlags.add(value === '' ? flag : `${flag.replace(/^-C$/, '--conditions')}=${value}`);
      else
        this.left.push(
          `${written.join(' ')}: ${flag.startsWith('-') ? 'if Node needs it, give it in NODE_OPTIONS' : 'it starts the runner in a way of its own'}`,
        );
    }
  }

  private wanted(args: readonly string[]): { flag: string; value: string; written: string[] }[] {
    const flags = [];
    for (const rest = [...args]; rest.length > 0;) {
      const written = rest.splice(0, TAKES_VALUE.test(rest[0]!) ? 2 : 1);
      const [flag = '', value = written[1] ?? ''] = written[0]!.split(/=(.*)/s);
      if (!NEEDLESS.test(flag) && !COMPILERS.test(value)) flags.push({ flag, value, written });
    }
    return flags;
  }

  private read(words: readonly string[]): void {
    const [program, args] = [programOf(words[0]), words.slice(1)];
    if (ASSIGNMENT.test(words[0]!)) this.assign(words[0]!);
    else if (/^(?:cross-)?env$/.test(program) && args.every((word) => ASSIGNMENT.test(word))) {
      this.setter = [words[0]!];
      for (const word of args) this.assign(word);
    } else if (program === 'nyc' || program === 'c8') this.coverage = { tool: program, args: args.map(unquote) };
    else if (program === 'istanbul') this.left.push(`${words.join(' ')}: measure with --coverage`);
    else if (NODE.test(program)) this.addNodeFlags(args.map(unquote));
    else if (!FINDERS.test(program)) this.wrappers.push(words);
  }

  private assign(word: string): void {
    const [name = '', value = ''] = unquote(word).split(/=(.*)/s);
    if (name === 'TS_NODE_PROJECT' || name === 'TSX_TSCONFIG_PATH') this.tsconfig = value;
    else if (name === 'TS_NODE_COMPILER_OPTIONS') this.left.push(`${name}: put them in a tsconfig file`);
    else if (name === 'NODE_OPTIONS') this.assignNodeOptions(value);
    else if (!name.startsWith('TS_NODE_')) {
      this.assignments.push(word);
      if (!isComputed(word)) this.variables[name] = value;
    }
  }

  private assignNodeOptions(value: string): void {
    const kept = this.wanted(wordsOf(value)).filter(({ flag, value: path }) => {
      // Without the compiler that stood in front of it, Node could not load it.
      const isForSetup = PRELOADS.test(flag) && isTypeScript(path);
      if (isForSetup) this.preloads.push(path);
      return !isForSetup;
    });
    const text = kept.flatMap(({ written }) => written).join(' ');
    if (/^(?:\$\{?NODE_OPTIONS\S*)?$/.test(text)) return;
    this.assignments.push(`NODE_OPTIONS=${isComputed(text) ? `"${text}"` : quote(text)}`);
    if (!isComputed(text)) this.variables.NODE_OPTIONS = text;
  }
}
