import { getAnnotatedMembers, getAnnotations, type AnnotationUse, type ClassLike } from 'annot-test/annotations';

function format({ name, values }: AnnotationUse): string {
  const members = Object.entries(values).map(([member, value]) => `${member}=${JSON.stringify(value)}`);
  return members.length > 0 ? `@${name}(${members.join(', ')})` : `@${name}`;
}

/** Lists a class and its annotated fields and methods, without knowing their annotations in advance. */
export function dumpClass(type: ClassLike): string[] {
  const line = (subject: string, uses: readonly AnnotationUse[]): string => [subject, ...uses.map(format)].join(' ');
  return [
    line(`class ${type.name}`, getAnnotations(type)),
    ...getAnnotatedMembers(type).map((member) =>
      line(`  ${member.static ? 'static ' : ''}${member.kind} ${String(member.name)}`, member.annotations),
    ),
  ];
}
