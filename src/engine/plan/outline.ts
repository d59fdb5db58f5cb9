import type { OutlineItem } from '../../events/events';
import type { ClassNode, TestNode } from './tree';

function outlineOfTest({ kind, info: { id, name, location, tags } }: TestNode): OutlineItem {
  return { id, kind: kind === 'Test' ? 'test' : 'rows', name, location, tags };
}

export function outlineOf({ id, suites, location, tags, tests, children }: ClassNode): OutlineItem[] {
  const inner = [...tests.map(outlineOfTest), ...children.flatMap(outlineOf)];
  // A node without a name stands for the file itself.
  return suites.length === 0 ? inner : [{ id, kind: 'suite', name: suites.at(-1)!, location, tags, children: inner }];
}
