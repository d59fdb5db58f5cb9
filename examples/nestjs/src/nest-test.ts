import 'reflect-metadata';
import type { INestApplication, InjectionToken, Type } from '@nestjs/common';
import { NestApplication } from '@nestjs/core';
import { Test as NestTesting } from '@nestjs/testing';
import { ExtendWith, mock, type Extension, type TestContext } from 'annot-test';
import { defineAnnotation, getAnnotatedMembers, type AnnotatedMember } from 'annot-test/annotations';

type Bean = { value: InjectionToken | undefined };

/** Fills a field from the container, by its type or by the token that is given. `NestApplication` is one too. */
export const Autowired = defineAnnotation('Autowired', { targets: ['field'], defaults: { value: undefined } as Bean });

/** Replaces a provider with a mock, which the field also gets. */
export const MockBean = defineAnnotation('MockBean', { targets: ['field'], defaults: { value: undefined } as Bean });

/** Starts the module for each test, on a free loopback port, and closes it afterwards. */
export const NestTest = defineAnnotation<{ value: Type }, 'class', 'value'>('NestTest', {
  targets: ['class'],
  inherited: true,
  required: ['value'],
  composes: ({ value }) => [ExtendWith(nestExtension(value))],
});

function tokenOf({ name, values, declaringClass }: AnnotatedMember<Bean>): InjectionToken {
  const token = values.value ?? Reflect.getMetadata('design:type', declaringClass.prototype, name);
  // An interface is emitted as Object.
  if (token && token !== Object) return token;
  throw new TypeError(`${declaringClass.name}.${String(name)} has no class as its type. Give its annotation a token.`);
}

async function createApplication(module: Type, { testClass, instance }: TestContext): Promise<INestApplication> {
  const builder = NestTesting.createTestingModule({ imports: [module] });
  for (const field of getAnnotatedMembers(MockBean, testClass)) {
    const token = tokenOf(field);
    const bean = typeof token === 'function' ? mock(token as Type<object>) : mock(String(field.name));
    field.set(instance, bean);
    builder.overrideProvider(token).useValue(bean);
  }
  return (await builder.compile()).createNestApplication({ logger: false, forceCloseConnections: true });
}

function nestExtension(module: Type): Extension {
  return {
    // By now, every @Env of the class and of the method is in force.
    async beforeEach(context) {
      const application = await createApplication(module, context);
      context.store.onClose(() => application.close());
      await application.listen(0, '127.0.0.1');
      for (const field of getAnnotatedMembers(Autowired, context.testClass)) {
        const token = tokenOf(field);
        field.set(context.instance, token === NestApplication ? application : application.get(token));
      }
    },
  };
}
