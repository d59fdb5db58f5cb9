import type { TestInfo } from '../../src/events/events';
import { isNamedByProject, labelOf } from '../../src/events/names';
import { groupBy } from '../shared/results';
import { compareText, singleLine } from '../shared/text';

export interface CaseName {
  classname: string;
  name: string;
}

/** A project's name is added only where it is needed, so that a CI service keeps a test's history. */
export function classnameOf(test: TestInfo): string {
  const file = isNamedByProject(test) ? labelOf(test) : test.file;
  return singleLine(test.className ? `${file}.${test.className}` : file);
}

function keyOf({ classname, name }: CaseName): string {
  return `${classname}\n${name}`;
}

function preferredNameOf(test: TestInfo): CaseName {
  const name = test.group === undefined ? test.name : `${test.group} > ${test.name}`;
  return { classname: classnameOf(test), name: singleLine(name) };
}

/**
 * GitLab drops a case whose classname and name it has seen, so namesakes get a number. They are numbered by
 * declaration, not by the order of running, so that a test keeps its name from one run to the next.
 */
export function nameCases(tests: TestInfo[]): Map<TestInfo, CaseName> {
  const names = new Map(tests.map((test) => [test, preferredNameOf(test)]));
  const namesakesByKey = groupBy([...names], ([, name]) => keyOf(name));
  const taken = new Set(namesakesByKey.keys());
  for (const namesakes of namesakesByKey.values()) {
    namesakes.sort(([left], [right]) => left.location.line - right.location.line || compareText(left.id, right.id));
    let number = 1;
    for (const [test, { classname, name }] of namesakes.slice(1)) {
      let numbered: CaseName;
      do numbered = { classname, name: `${name} (${++number})` };
      while (taken.has(keyOf(numbered)));
      taken.add(keyOf(numbered));
      names.set(test, numbered);
    }
  }
  return names;
}
