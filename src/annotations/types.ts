export type Target = 'class' | 'method' | 'field' | 'accessor' | 'parameter';

export type MemberName = string | symbol;

/* eslint-disable @typescript-eslint/no-explicit-any -- only `any` accepts every parameter list and every `this` */
export type AnyFunction = (...args: any[]) => unknown;
export type AnyClass<Instance = unknown> = abstract new (...args: any[]) => Instance;
type ClassContext = ClassDecoratorContext<any>;
type MethodContext = ClassMethodDecoratorContext<any, any>;
type FieldContext = ClassFieldDecoratorContext<any, any>;
type AccessorContext =
  | ClassGetterDecoratorContext<any, any>
  | ClassSetterDecoratorContext<any, any>
  | ClassAccessorDecoratorContext<any, any>;
/* eslint-enable @typescript-eslint/no-explicit-any */

/** A class, including one whose constructor is private. */
export type ClassLike = AnyClass | (CallableFunction & { prototype: object }) | { prototype: object; name: string };

// Each decorator type has one signature for standard decorators and one for `experimentalDecorators`.

export type ClassDecorator = (target: ClassLike, context?: ClassContext) => void;

export interface MethodDecorator<Shape = AnyFunction> {
  (method: Shape, context: MethodContext): void;
  <Method extends Shape>(target: object, name: MemberName, descriptor: TypedPropertyDescriptor<Method>): void;
}

export interface FieldDecorator {
  (value: undefined, context: FieldContext): void;
  (target: object, name: MemberName, descriptor?: undefined): void;
}

export interface AccessorDecorator {
  (value: unknown, context: AccessorContext): void;
  <Value>(target: object, name: MemberName, descriptor: TypedPropertyDescriptor<Value>): void;
}

export type ParameterDecorator = (target: object, name: MemberName | undefined, index: number) => void;

export type DecoratorFor<Targets extends Target> = ('class' extends Targets ? ClassDecorator : unknown) &
  ('method' extends Targets ? MethodDecorator : unknown) &
  ('field' extends Targets ? FieldDecorator : unknown) &
  ('accessor' extends Targets ? AccessorDecorator : unknown) &
  ('parameter' extends Targets ? ParameterDecorator : unknown);

declare const valuesType: unique symbol;

/** What reflection takes: any annotation, or a use of one, whose members have the type `Values`. */
export interface AnnotationType<Values = unknown> {
  readonly name: string;
  readonly [valuesType]: Values;
}

/** An annotation with its members filled in: a decorator, and a value for another annotation's member. */
export type Applied<Values, Targets extends Target> = AnnotationType<Values> & DecoratorFor<Targets>;

/** A nested annotation reads back as its values. */
export type ValuesOf<Members> = { readonly [Name in keyof Members]: Frozen<Members[Name]> };

/** Arrays and plain objects are frozen. Functions and instances of classes are kept as they are. */
type Frozen<Value> =
  Value extends AnnotationType<infer Nested>
    ? Nested
    : Value extends readonly unknown[] | Record<string, unknown>
      ? ValuesOf<Value>
      : Value;

type Input<Member> =
  Member extends AnnotationType<infer Nested>
    ? AnnotationType<Nested> | Partial<Nested>
    : Member extends readonly (infer Item)[]
      ? readonly Input<Item>[]
      : Member;

type Inputs<Members, Required> = { [Name in keyof Members]?: Input<Members[Name]> } & {
  [Name in Required & keyof Members]: Input<Members[Name]>;
};

type WithMembers<Members, Required, Result> = [keyof Members] extends [never]
  ? unknown
  : (members: Inputs<Members, Required>) => Result;

type WithValue<Members, Required, Result> = 'value' extends keyof Members
  ? [Required] extends ['value']
    ? (value: Input<Members['value' & keyof Members]>) => Result
    : unknown
  : unknown;

/** Where `value` is a class, `@A(SomeClass)` gives that value, so it cannot also be a bare legacy decorator's call. */
type BareTargets<Members, Targets extends Target> = Members extends { value: AnyClass | AnyFunction }
  ? 0 extends 1 & Members['value']
    ? Targets
    : Exclude<Targets, 'class'>
  : Targets;

type WithNothing<Targets extends Target, Required, Result> = [Required] extends [never]
  ? DecoratorFor<Targets> & (() => Result)
  : unknown;

export type Annotation<Members = object, Targets extends Target = Target, Required = never> = AnnotationType<
  ValuesOf<Members>
> &
  WithNothing<BareTargets<Members, Targets>, Required, Applied<ValuesOf<Members>, Targets>> &
  WithMembers<Members, Required, Applied<ValuesOf<Members>, Targets>> &
  WithValue<Members, Required, Applied<ValuesOf<Members>, Targets>>;

export interface AnnotationOptions<Members, Targets extends Target = Target> {
  /** Where it may stand. The default is everywhere. */
  targets?: readonly Targets[];
  /** Subclasses of an annotated class have it too. As in Java, this concerns classes only. */
  inherited?: boolean;
  /** It may stand more than once in one place. */
  repeatable?: boolean;
  /** With `'source'` it is checked, but reflection does not see it. */
  retention?: 'runtime' | 'source';
  /** Annotations that come with it, given outright or computed from its values. */
  composes?: readonly AnnotationType[] | ((values: ValuesOf<Members>) => readonly AnnotationType[]);
}

/** One annotation found by reflection. */
export interface AnnotationUse<Values = Readonly<Record<string, unknown>>> {
  readonly annotation: AnnotationType<Values>;
  readonly name: string;
  readonly values: Values;
  /** The annotation that brought this one with it through `composes`. */
  readonly composedBy?: AnnotationType;
}

export interface AnnotatedMember<Values> {
  readonly name: MemberName;
  readonly kind: 'method' | 'field' | 'accessor';
  readonly static: boolean;
  /** True for a `#private` member. */
  readonly private: boolean;
  readonly declaringClass: AnyClass;
  /** Every annotation on it, in the order of the source. */
  readonly annotations: readonly AnnotationUse[];
  /** The values of the annotation that was asked for; the first, where it is repeated. */
  readonly values: Values;
  /** Reads the member of an instance, or of the class for a static one. Reaches `#private` members too. */
  get(owner: object): unknown;
  set(owner: object, value: unknown): void;
}
