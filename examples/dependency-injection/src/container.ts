import { defineAnnotation, getAnnotatedMembers } from 'annot-test/annotations';

export type Token<Instance extends object = object> = abstract new (...args: never[]) => Instance;

/** Fills a field from the container. The class comes from a function, so that it may be declared further down. */
export const Inject = defineAnnotation<{ value: () => Token }, 'field', 'value'>('Inject', {
  targets: ['field'],
  required: ['value'],
});

/** Holds one instance of each class. */
export class Container {
  private readonly factories = new Map<Token, () => object>();
  private readonly instances = new Map<Token, object>();
  private readonly underConstruction: Token[] = [];

  /** Says how to make a class that is abstract, or that `new` alone cannot make. */
  bind<Instance extends object>(token: Token<Instance>, factory: () => Instance): this {
    this.factories.set(token, factory);
    return this;
  }

  get<Instance extends object>(token: Token<Instance>): Instance {
    if (!this.instances.has(token)) this.instances.set(token, this.create(token));
    return this.instances.get(token) as Instance;
  }

  private create(token: Token): object {
    const start = this.underConstruction.indexOf(token);
    if (start >= 0) {
      const cycle = [...this.underConstruction.slice(start), token].map(({ name }) => name);
      throw new Error(`Circular dependency: ${cycle.join(' -> ')}`);
    }
    this.underConstruction.push(token);
    try {
      const instance: object = this.factories.get(token)?.() ?? Reflect.construct(token, []);
      for (const field of getAnnotatedMembers(Inject, instance.constructor)) {
        field.set(instance, this.get(field.values.value()));
      }
      return instance;
    } finally {
      this.underConstruction.pop();
    }
  }
}
