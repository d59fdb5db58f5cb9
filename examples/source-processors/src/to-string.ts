import ts from 'typescript';
import { classesWith, errorAt, findAnnotation, hasModifier } from './syntax';

function shownFields(type: ts.ClassDeclaration): string[] {
  const fields = type.members.flatMap((member): (ts.PropertyDeclaration | ts.ParameterDeclaration)[] => {
    if (ts.isPropertyDeclaration(member)) return [member];
    if (!ts.isConstructorDeclaration(member)) return [];
    return member.parameters.filter((parameter) => ts.isParameterPropertyDeclaration(parameter, member));
  });
  return fields
    .filter((field) => !hasModifier(field, ts.ModifierFlags.Static) && !findAnnotation(field, 'Hidden'))
    .flatMap(({ name }) => (ts.isMemberName(name) ? [name.text] : []));
}

function toStringMethod(type: ts.ClassDeclaration): string {
  const written = type.members.find((member) => member.name?.getText() === 'toString');
  if (written) throw errorAt(written, '@ToString would replace this toString(). Remove one of the two.');
  const fields = shownFields(type).map((name) => `${name}=\${String(this.${name})}`);
  return `\n  toString(): string {\n    return \`${type.name?.text ?? ''}(${fields.join(', ')})\`;\n  }\n`;
}

/** The source's text, with a `toString()` added to each `@ToString` class. */
export function addToString(source: ts.SourceFile): string {
  // From the last class to the first, so that an insertion moves no place that is still needed.
  return classesWith('ToString', source).reduceRight((text, type) => {
    const closingBrace = type.end - 1;
    return text.slice(0, closingBrace) + toStringMethod(type) + text.slice(closingBrace);
  }, source.text);
}
