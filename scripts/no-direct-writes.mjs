// An ESLint rule. Whatever can change a file is refused, so that src/system/user-files.ts stays the one way to do it.
const FS = /^(?:node:)?fs(?:\/promises)?$/;
const READS =
  /^(?:(?:access|close|exists|[fl]?stat|opendir|read\w*?|realpath)(?:Sync)?|constants|createReadStream|watch)$/;
const WRITES =
  /^(?:(?:appendFile|copyFile|writeFile)(?:Sync)?|createWriteStream|(?:[fl]?(?:chmod|chown|truncate|utimes)|cp|(?:sym|un)?link|mkdir|mkdtemp|rename|rm|rmdir|writev?)Sync)$/;

const message = "Change a user's file only through src/system/user-files.ts. See docs/architecture.md.";

const nameOf = (node) => node.name ?? node.value;

/** Whether the node is called with the flag that only reads. */
const opensToRead = (node) => node.parent.callee === node && node.parent.arguments[1]?.value === 'r';

export default {
  create(context) {
    const refuse = (node) => context.report({ node, message });
    const checkImport = (specifier) => {
      const name = specifier.imported && nameOf(specifier.imported);
      if (specifier.importKind === 'type' || READS.test(name)) return;
      const [{ references }] = context.sourceCode.getDeclaredVariables(specifier);
      if (name !== 'openSync' || !references.every(({ identifier }) => opensToRead(identifier))) refuse(specifier);
    };
    const checkSource = (node) => FS.test(node.source?.value) && refuse(node);
    return {
      ImportDeclaration(node) {
        if (FS.test(node.source.value) && node.importKind !== 'type') node.specifiers.forEach(checkImport);
      },
      ImportExpression: checkSource,
      ExportAllDeclaration: checkSource,
      ExportNamedDeclaration: checkSource,
      CallExpression(node) {
        const loader = nameOf(node.callee.property ?? node.callee);
        if (/^(?:require|getBuiltinModule)$/.test(loader) && FS.test(node.arguments[0]?.value)) refuse(node);
      },
      MemberExpression(node) {
        const name = nameOf(node.property);
        if (WRITES.test(name) || (name === 'openSync' && !opensToRead(node))) refuse(node);
      },
      'ObjectPattern > Property'(node) {
        if (WRITES.test(nameOf(node.key)) || nameOf(node.key) === 'openSync') refuse(node);
      },
    };
  },
};
