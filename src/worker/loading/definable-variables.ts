// Jest's `process.env` is a plain object, while Node's refuses a descriptor that is not complete.
import { replaceMember } from '../../system/patches';

/** A proxy is slower and cannot be cloned, so only a file that needs one gets it. */
export function definesVariables(source: string): boolean {
  return /\bdefinePropert(?:y|ies)\(\s*process\.env\b/.test(source);
}

export function allowDefiningVariables(): void {
  const handler: ProxyHandler<NodeJS.ProcessEnv> = {
    set: (env, name, value) => Reflect.set(env, name, value),
    defineProperty(env, name, descriptor) {
      const value: unknown = descriptor.get ? descriptor.get() : descriptor.value;
      return value === undefined ? Reflect.deleteProperty(env, name) : Reflect.set(env, name, value);
    },
  };
  replaceMember(process, 'env', new Proxy(process.env, handler));
}
