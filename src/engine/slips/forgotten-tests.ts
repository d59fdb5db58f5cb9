import { lineageOf, ownRecordOf } from '../../annotations/records';
import { factsOf, moduleOf, sourceNameOf, type MemberFacts } from '../../annotations/source-facts';
import type { TreeBuilder } from '../plan/build-tree';
import type { LoadedFile } from '../plan/loaded-file';
import type { ClassNode, Misuse } from '../plan/tree';

/** The public methods that hold a check, have no annotation, and that nothing calls. */
export function findForgottenTests(node: ClassNode, builder: TreeBuilder, loaded: LoadedFile): Misuse[] {
  const lineage = lineageOf(node.type);
  return lineage.flatMap((level, depth) => {
    const suspects = factsOf(level)?.members.filter(({ isUncalledCheck }) => isUncalledCheck) ?? [];
    if (suspects.length === 0) return [];
    // A base class without tests is there to lend its methods.
    if (depth > 0 && !node.tests.some(({ member }) => ownRecordOf(level)?.members.has(member.name))) return [];

    const isSettled = ({ name, static: isStatic }: MemberFacts): boolean =>
      node.members.some((member) => sourceNameOf(member.name) === name) ||
      // Whoever calls the base's method calls this one, and a base may be a package's.
      lineage
        .slice(depth + 1)
        .some((base) => Object.hasOwn(isStatic ? base : (base as { prototype: object }).prototype, name));
    const declaredIn = moduleOf(level)!.file;
    const isShared =
      declaredIn !== loaded.path ||
      typeof loaded.exports === 'function' ||
      Object.keys(loaded.exports ?? {}).length > 0;
    const relatives = lineage.flatMap((relative) => moduleOf(relative)?.file ?? []);
    return suspects
      .filter(
        (facts) => !isSettled(facts) && !loaded.isUsedElsewhere({ name: facts.name, declaredIn, relatives, isShared }),
      )
      .map(({ name, line }) => ({
        location: builder.locate(level, line),
        message: `${name}() holds a check but has no @Test, and nothing calls it.\nMark it with @Test, or make it private if it is a helper.`,
      }));
  });
}
