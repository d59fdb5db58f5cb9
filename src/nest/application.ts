import type { INestApplication } from '@nestjs/common';
import type { AbstractHttpAdapter } from '@nestjs/core';
import type { TestingModule } from '@nestjs/testing';
import type { ExtensionContext } from '../api/extension';
import { APPLICATION, CONTEXT, nameOfToken, type NestField } from './fields';
import type { NestTestOptions } from './options';
import type { ProviderMocks } from './provider-mocks';

/** What `@NestTest` says, and the file that says it. */
export interface Blueprint {
  readonly options: NestTestOptions;
  readonly file: string;
}

type Load = <Exports>(name: string) => Promise<Exports | undefined>;

const PLATFORMS = { '@nestjs/platform-express': 'ExpressAdapter', '@nestjs/platform-fastify': 'FastifyAdapter' };

/** Each test file has its own copy of Nest, and one copy does not know the classes of another. */
function installedBeside(file: string, context: ExtensionContext): Load {
  return <Exports>(name: string) =>
    (context.importModule(name, file) as Promise<Exports>).catch((error: NodeJS.ErrnoException) => {
      if (error.code === 'ERR_MODULE_NOT_FOUND' && error.message.includes(`'${name}'`)) return undefined;
      throw error;
    });
}

async function installedAdapter(load: Load): Promise<object | undefined> {
  for (const [name, exported] of Object.entries(PLATFORMS)) {
    const Adapter = (await load<Record<string, new () => object>>(name))?.[exported];
    if (Adapter) return new Adapter();
  }
  return undefined;
}

/** One NestJS application, from its compiling to its closing. */
export class Application {
  private module?: TestingModule;
  /** Absent where no HTTP platform is installed. */
  private http?: INestApplication;
  private isClosed = false;

  constructor(
    private readonly blueprint: Blueprint,
    readonly mocks: ProviderMocks,
  ) {}

  async start(context: ExtensionContext, test: object | undefined): Promise<void> {
    context.store.onClose(() => this.close());
    try {
      await this.build(installedBeside(this.blueprint.file, context), test as never);
    } finally {
      // The start ran out of time, and the test has ended without it.
      if (this.isClosed) await this.close();
    }
  }

  async valueFor(field: NestField): Promise<unknown> {
    const token = await field.token();
    if (token === CONTEXT) return this.module;
    if (token === APPLICATION) {
      if (this.http) return this.http;
      throw field.error(`there is no HTTP platform. Install ${Object.keys(PLATFORMS).join(' or ')}.`);
    }
    try {
      return this.mocks.byToken.get(token) ?? this.module!.get(token, { strict: false });
    } catch (error) {
      const kind = (error as Error).constructor.name;
      if (kind === 'InvalidClassScopeException') return this.module!.resolve(token, undefined, { strict: false });
      if (kind !== 'UnknownElementException') throw error;
      throw field.error(
        `the module has no provider ${nameOfToken(token)}. Add it to @NestTest, or give the token that it has.`,
      );
    }
  }

  private async build(load: Load, test: never): Promise<void> {
    const { options } = this.blueprint;
    const testing = await load<typeof import('@nestjs/testing')>('@nestjs/testing');
    if (!testing)
      throw new Error('@NestTest needs @nestjs/testing. Install it, in the major version of your @nestjs/core.');
    const { imports = [], controllers = [], providers = [], exports = [] } = options;
    const builder = testing.Test.createTestingModule({ imports, controllers, providers, exports });
    this.mocks.applyTo(builder, options.autoMock ?? false);
    await options.override?.(builder, test);
    const module = (this.module = await builder.compile());
    this.mocks.checkAllArePlaced();

    const adapter = (options.adapter?.() ?? (await installedAdapter(load))) as AbstractHttpAdapter | undefined;
    if (!adapter && !options.configure) return void (await module.init());
    if (!adapter) throw new Error(`@NestTest's configure needs ${Object.keys(PLATFORMS).join(' or ')}. Install one.`);
    const http = (this.http = module.createNestApplication(adapter, options.application));
    await options.configure?.(http, test);
    await http.init();
    if (options.listen !== false && !http.getHttpServer().listening) await http.listen(0, '127.0.0.1');
    // Fastify has no routes until it is ready, which only listening brings about by itself.
    else await adapter.getInstance<{ ready?(): unknown }>().ready?.();
  }

  private async close(): Promise<void> {
    const { http, module } = this;
    this.isClosed = true;
    this.http = this.module = undefined;
    // A stream that a test left open would hold the server up.
    (http?.getHttpServer() as { closeAllConnections?(): void } | undefined)?.closeAllConnections?.();
    await (http ?? module)?.close();
  }
}
