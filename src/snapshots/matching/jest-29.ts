// What Jest printed differently before its version 30.
import type { NewPlugin } from 'pretty-format';
import type { Printing } from './serialize';

interface ReactElement {
  readonly props: { readonly children?: unknown };
}

/** It left out the bytes. */
const buffers: NewPlugin = {
  test: (value) => value instanceof ArrayBuffer || value instanceof DataView,
  serialize: (value: object, { maxDepth }, _indentation, depth) =>
    depth >= maxDepth ? `[${value.constructor.name}]` : `${value.constructor.name} []`,
};

const EMPTY_CHILD = {};
const childrenOf = ({ props }: ReactElement): unknown[] => [props.children].flat(Infinity);

/** It gave a line to a child that is an empty string. */
function emptyChildren(): NewPlugin {
  const elements = (require('pretty-format') as typeof import('pretty-format')).plugins.ReactElement as NewPlugin;
  return {
    test: (value: ReactElement) => value === EMPTY_CHILD || (elements.test(value) && childrenOf(value).includes('')),
    serialize(value: ReactElement, ...rest) {
      if (value === EMPTY_CHILD) return '';
      const children = childrenOf(value).map((child) => (child === '' ? EMPTY_CHILD : child));
      return elements.serialize({ ...value, props: { ...value.props, children } }, ...rest);
    },
  };
}

/** Spares most values a second printing. `text` is as Jest 30 prints it. */
export function mayDifferInJest29(text: string): boolean {
  return /(?:ArrayBuffer|DataView) \[|</.test(text);
}

export function asInJest29({ serializers, options }: Printing): Printing {
  return { serializers: [...serializers, buffers, emptyChildren()], options };
}
