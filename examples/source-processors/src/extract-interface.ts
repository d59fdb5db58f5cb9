import { basename } from 'node:path';
import ts from 'typescript';
import { classesWith, errorAt, findAnnotation, hasModifier } from './syntax';

function interfaceName(type: ts.ClassDeclaration): string {
  const [name] = findAnnotation(type, 'ExtractInterface')!.args;
  if (name && ts.isStringLiteralLike(name)) return name.text;
  throw errorAt(type, "@ExtractInterface needs its name written out, as in @ExtractInterface('Shape').");
}

function publicMethods(type: ts.ClassDeclaration): ts.MethodDeclaration[] {
  const hidden = ts.ModifierFlags.NonPublicAccessibilityModifier | ts.ModifierFlags.Static;
  const methods = type.members
    .filter(ts.isMethodDeclaration)
    .filter((method) => !hasModifier(method, hidden) && !ts.isPrivateIdentifier(method.name));
  const overloaded = new Set(methods.filter(({ body }) => !body).map(({ name }) => name.getText()));
  return methods.filter(({ body, name }) => !body || !overloaded.has(name.getText()));
}

/** There is no type checker here, so each type must be written in the source. */
function typeOf(node: ts.MethodDeclaration | ts.ParameterDeclaration): string {
  if (!node.type) throw errorAt(node, `@ExtractInterface needs the type of ${node.name.getText()}. Write it out.`);
  return node.type.getText();
}

function typeParametersOf({ typeParameters }: ts.MethodDeclaration | ts.ClassDeclaration): string {
  return typeParameters ? `<${typeParameters.map((parameter) => parameter.getText()).join(', ')}>` : '';
}

function signatureOf(method: ts.MethodDeclaration): string {
  const parameters = method.parameters.map((parameter, index) => {
    const name = ts.isIdentifier(parameter.name) ? parameter.name.text : `argument${index + 1}`;
    const optional = parameter.questionToken || parameter.initializer ? '?' : '';
    return `${parameter.dotDotDotToken ? '...' : ''}${name}${optional}: ${typeOf(parameter)}`;
  });
  return `  ${method.name.getText()}${typeParametersOf(method)}(${parameters.join(', ')}): ${typeOf(method)};`;
}

/** Imports the types that `code` mentions: those that the source imports by name, and those that it exports. */
function importsFor(code: string, source: ts.SourceFile): string[] {
  const words = new Set(code.match(/[\w$]+/g));
  const ownModule = `'./${basename(source.fileName, '.ts')}'`;
  return source.statements.flatMap((statement) => {
    if (ts.isImportDeclaration(statement)) {
      const bindings = statement.importClause?.namedBindings;
      return (bindings && ts.isNamedImports(bindings) ? bindings.elements : [])
        .filter(({ name }) => words.has(name.text))
        .map(
          (name) =>
            `import type { ${name.getText().replace(/^type /, '')} } from ${statement.moduleSpecifier.getText()};`,
        );
    }
    const name = ts.getNameOfDeclaration(statement as ts.DeclarationStatement)?.getText();
    return name && words.has(name) && !ts.isFunctionDeclaration(statement)
      ? [`import type { ${name} } from ${ownModule};`]
      : [];
  });
}

/** The text of a module, to be saved beside the source, with an interface for each `@ExtractInterface` class. */
export function extractInterfaces(source: ts.SourceFile): string | undefined {
  const interfaces = classesWith('ExtractInterface', source).map((type) => {
    const heading = `export interface ${interfaceName(type)}${typeParametersOf(type)} {`;
    return [heading, ...publicMethods(type).map(signatureOf), '}\n'].join('\n');
  });
  if (interfaces.length === 0) return undefined;
  const imports = importsFor(interfaces.join(), source).map((line) => `${line}\n`);
  return [imports.join(''), ...interfaces].filter(Boolean).join('\n');
}
