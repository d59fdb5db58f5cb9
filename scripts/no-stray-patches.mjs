// An ESLint rule. Built-ins are patched through src/system/patches.ts, and Node's private members are named only in
// src/system/node-internals. It knows the usual spellings of each, not every one.
const BUILT_IN = /^(?:process|console|globalThis|Module|fs|path)$/;
const PRIVATE = /^(?:_[a-z]\w*|binding|envPairs)$/;
/** These belong to Jest's mocks, jsdom and c8. */
const OF_LIBRARIES = /^_(?:isMockFunction|globalProxy|bytes|buffer|getSourceMap)$/;

const rootOf = (node) => (node.object ? rootOf(node.object) : node);

export default {
  create(context) {
    const checkName = (node) => {
      if (PRIVATE.test(node.name) && !OF_LIBRARIES.test(node.name))
        context.report({ node, message: 'Use private parts of Node only in src/system/node-internals.' });
    };
    return {
      'AssignmentExpression[left.type="MemberExpression"]'(node) {
        const isProxy = node.right.callee?.name === 'Proxy' && rootOf(node.left).type !== 'ThisExpression';
        if (isProxy || (/Function/.test(node.right.type) && BUILT_IN.test(rootOf(node.left).name)))
          context.report({ node, message: 'Patch a built-in only through src/system/patches.ts.' });
      },
      'MemberExpression[computed=false]': (node) => node.property.type === 'Identifier' && checkName(node.property),
      'ObjectPattern > Property': (node) => checkName(node.key),
    };
  },
};
