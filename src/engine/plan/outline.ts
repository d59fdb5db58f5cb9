import type { OutlineItem } from '../../events/events';
import type { SuiteNode, TestNode } from './tree';

function outlineOfTest({ kind, info: { id, name, location, tags } }: TestNode): OutlineItem {
  return { id, kind: kind === 'Test' ? 'test' : 'rows', name, location, tags };
}

export function outlineOf({ id, parent, suites, location, tags, tests, children }: SuiteNode): OutlineItem[] {
  const inner = [...tests.map(outlineOfTest), ...children.flatMap(outlineOf)];
  // Some nodes stand for the file itself, or for the rest of a `describe` after a nested one.
  return suites.length === 0 || id === parent?.id
    ? inner
    : [{ id, kind: 'suite', name: suites.at(-1)!, location, tags, children: inner }];
}
