import type { InjectionToken } from '@nestjs/common';
import type { TestingModuleBuilder } from '@nestjs/testing';
import type { AnyClass } from '../annotations/types';
import type { RunSettings } from '../api/extension';
import { createMock } from '../mocks/making/mock-object';
import { shapeOfClass, shapeOfType } from '../mocks/making/shapes';
import { nameOfToken, type NestField } from './fields';

/** A mock has every method, so Nest would call these, and `verifyNoInteractions` would never hold. */
const LIFECYCLE_HOOKS = [
  'onModuleInit',
  'onApplicationBootstrap',
  'onModuleDestroy',
  'beforeApplicationShutdown',
  'onApplicationShutdown',
];

/** The part of a builder that applies its overrides. It is not public, but the same from Nest 10 to 12. */
interface Container {
  replace(token: InjectionToken, options: { isProvider: boolean }): void;
  getModules(): Map<string, { hasProvider(token: unknown): boolean; hasInjectable(token: unknown): boolean }>;
}

/** The mocks of one application, one for each token. */
export class ProviderMocks {
  readonly byToken = new Map<InjectionToken, object>();
  /** The fields whose mock has taken no provider's place yet. */
  private readonly unplaced = new Map<InjectionToken, NestField>();

  constructor(private readonly settings: RunSettings) {}

  async add(field: NestField): Promise<void> {
    const token = await field.token();
    if (this.byToken.has(token)) return;
    this.create(token, field);
    this.unplaced.set(token, field);
  }

  applyTo(builder: TestingModuleBuilder, autoMock: boolean): void {
    for (const [token, mock] of this.byToken) builder.overrideProvider(token).useValue(mock);
    if (autoMock) builder.useMocker((token) => token !== undefined && this.supply(token));

    // Nest ignores an override that matches nothing, and keeps a guard or a pipe apart from the provider of its class.
    const { container } = builder as unknown as { container: Container };
    const replace = container.replace.bind(container);
    container.replace = (token, options): void => {
      if (!this.byToken.has(token)) return replace(token, options);
      for (const isProvider of [true, false]) replace(token, { ...options, isProvider });
      const modules = [...container.getModules().values()];
      if (modules.some((module) => module.hasProvider(token) || module.hasInjectable(token)))
        this.unplaced.delete(token);
      else if (!autoMock) this.refuse(token, 'Import the module that provides it, or set autoMock: true.');
    };
  }

  /** Call this once the module is compiled. */
  checkAllArePlaced(): void {
    for (const token of this.unplaced.keys()) this.refuse(token, 'Nothing in it depends on one either.');
  }

  private refuse(token: InjectionToken, remedy: string): never {
    throw this.unplaced.get(token)!.error(`the module has no provider ${nameOfToken(token)} to replace. ${remedy}`);
  }

  private supply(token: InjectionToken): object {
    this.unplaced.delete(token);
    return this.byToken.get(token) ?? this.create(token);
  }

  private create(token: InjectionToken, field?: NestField): object {
    const declared = shapeOfType(field?.type);
    const shape = typeof token === 'function' ? shapeOfClass(token as AnyClass, declared) : declared;
    const answers = field?.member.values.answers ?? this.settings.mockAnswers;
    const mock = createMock(field?.name ?? nameOfToken(token), shape, answers);
    for (const hook of LIFECYCLE_HOOKS)
      Object.defineProperty(mock, hook, { value: undefined, writable: true, configurable: true });
    this.byToken.set(token, mock);
    return mock;
  }
}
