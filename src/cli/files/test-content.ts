// Tells a test file by what it declares, without running it.
import type { Class, Node, Program } from 'oxc-parser';
import { languageOf, parseProgram } from '../../loader/compile/parser';
import { declarationIn, forEachChild, isFunction, namesDeclaredBy, nameOf } from '../../loader/compile/syntax';
import { readSource } from '../../system/files';

/** Spares most files the parser. */
const MAY_DECLARE_TESTS =
  /@(?:[\w$.]*Test(?:Factory)?|test|params|suite)\b|(?<![\w$.])(?:describe|context|suite|it|test|specify)(?:\.\w+)*\s*[(`]/;
/** A project's own annotations are mostly named like ours, as `@SlowTest` is. */
const TEST_DECORATOR = /Test$|^(?:TestFactory|test|params)$/;
const TEST_FUNCTION = /^(?:describe|context|suite|it|test|specify)$/;
const OUR_SOURCES = /^(?:annot-test(?:\/.*)?|@jest\/globals|mocha)$/;

interface Content {
  readonly callsTests: boolean;
  readonly classes: readonly { name?: string; base?: string; isAbstract: boolean; hasTests: boolean }[];
}

/** The names in a chain such as `it.each(rows)`, from the left. */
function namesIn(node: Node | null): string[] {
  if (node?.type === 'CallExpression') return namesIn(node.callee);
  if (node?.type === 'TaggedTemplateExpression') return namesIn(node.tag);
  if (node?.type === 'MemberExpression') return [...namesIn(node.object), nameOf(node.property) ?? ''];
  return node?.type === 'Identifier' ? [node.name] : [];
}

/** A `test` that the file declares, or takes from another runner, is not ours. */
function foreignNamesIn({ body }: Program): string[] {
  return body.flatMap((statement) => {
    if (statement.type === 'ImportDeclaration')
      return OUR_SOURCES.test(statement.source.value) ? [] : statement.specifiers.map(({ local }) => local.name);
    const declaration = declarationIn(statement);
    const value = declaration.type === 'VariableDeclaration' ? declaration.declarations[0]?.init : undefined;
    const source = value?.type === 'CallExpression' ? nameOf(value.arguments[0]) : undefined;
    return OUR_SOURCES.test(source ?? '') ? [] : namesDeclaredBy(declaration);
  });
}

function describeClass({ id, superClass, abstract, body }: Class): Content['classes'][number] {
  const decorators = body.body.flatMap((member) => (member.type === 'MethodDefinition' ? member.decorators : []));
  const hasTests = decorators.some(({ expression }) => namesIn(expression).some((name) => TEST_DECORATOR.test(name)));
  return { name: id?.name, base: namesIn(superClass).at(-1), isAbstract: abstract === true, hasTests };
}

function contentOf(path: string, source: string): Content {
  const { program } = parseProgram(source, { lang: languageOf(path) });
  const foreign = foreignNamesIn(program);
  const classes: Content['classes'][number][] = [];
  let callsTests = false;
  const visit = (node: Node, parent?: Node): void => {
    if (node.type === 'ClassDeclaration') return void classes.push(describeClass(node));
    // A callback may run as the file loads. Tests in any other function run only for the file that calls it.
    if (isFunction(node) && parent?.type !== 'CallExpression') return;
    if (node.type === 'CallExpression' && node.arguments.slice(1).some(isFunction)) {
      const [name = ''] = namesIn(node);
      callsTests ||= TEST_FUNCTION.test(name) && !foreign.includes(name);
    }
    if (!callsTests) forEachChild(node, visit);
  };
  visit(program);
  return { callsTests, classes };
}

function sourceOf(path: string): string {
  try {
    // Cypress has globals of the same names.
    return /\.cy\.\w+$/.test(path) ? '' : readSource(path);
  } catch {
    return '';
  }
}

/** The files among these that declare tests, or a class that inherits some from another of them. */
export function filesWithTests(paths: readonly string[]): string[] {
  const unread = new Map(paths.map((path) => [path, sourceOf(path)]));
  const contents = new Map<string, Content>();
  const withTests = new Set<string | undefined>();
  const hasTests = (type: Content['classes'][number]): boolean => type.hasTests || withTests.has(type.base ?? '');
  const mayInherit = (source: string): boolean =>
    withTests.size > 0 &&
    [...source.matchAll(/\bextends\s+(?:[\w$]+\.)*([\w$]+)/g)].some(([, base]) => withTests.has(base));

  for (let known = -1; known < withTests.size;) {
    known = withTests.size;
    for (const [path, source] of unread) {
      if (!MAY_DECLARE_TESTS.test(source) && !mayInherit(source)) continue;
      contents.set(path, contentOf(path, source));
      unread.delete(path);
    }
    for (const { classes } of contents.values()) for (const type of classes.filter(hasTests)) withTests.add(type.name);
  }
  return paths.filter((path) => {
    const { callsTests = false, classes = [] } = contents.get(path) ?? {};
    return callsTests || classes.some((type) => !type.isAbstract && hasTests(type));
  });
}
