// The types of what stands for a mock in `verify(mock)` and `doReturn(value).when(mock)`. Each only adds to the mock's
// own type, so that its overloads, type parameters and private members stay.

type Callable = (...args: never) => unknown;

/** Some of the leading parameters, and then what `anyArgs()` spreads to. */
type EndingEarly<Parameters> =
  [rest: never] | (Parameters extends [infer First, ...infer Others] ? [First, ...EndingEarly<Others>] : never);

type WithAnyArgs<Method> = Method extends (...args: infer Parameters) => infer Result
  ? Parameters extends [unknown, unknown, ...unknown[]] | []
    ? (...args: EndingEarly<Parameters>) => Result
    : unknown
  : unknown;

export type Described<Mocked> = Mocked &
  WithAnyArgs<Mocked> & {
    [Name in keyof Mocked as NonNullable<Mocked[Name]> extends Callable ? Name : never]: WithAnyArgs<
      NonNullable<Mocked[Name]>
    >;
  };

/** Like `unknown`, but a literal keeps its type. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export type Anything = string | number | boolean | bigint | {} | null | undefined | unknown;

/** A value is written before its method is named, so it lacks the literal types and tuples that context would give. */
type Loose<Type> = Type extends string
  ? string
  : Type extends number
    ? number
    : Type extends boolean
      ? boolean
      : Type extends bigint
        ? bigint
        : Type extends Callable
          ? Callable
          : Type extends PromiseLike<infer Result>
            ? PromiseLike<unknown extends Result ? unknown : Loose<Result>>
            : Type extends readonly (infer Item)[]
              ? readonly Loose<Item>[]
              : Type extends object
                ? { [Name in keyof Type]?: Loose<Type[Name]> } & object
                : Type;

type ResultsOf<Method> = Method extends {
  (...args: never): infer First;
  (...args: never): infer Second;
  (...args: never): infer Third;
  (...args: never): infer Fourth;
  (...args: never): infer Fifth;
  (...args: never): infer Sixth;
}
  ? First | Second | Third | Fourth | Fifth | Sixth
  : unknown;

/** `true` for each value that the method cannot return. Leaving the result out is how a call is made to do nothing. */
type Misfit<Value, Result> = unknown extends Value | Result
  ? never
  : Value extends Result | Loose<Result | Awaited<Result>> | undefined | void
    ? never
    : true;

type Refuses<Method, Value> = [Method] extends [Callable] ? Misfit<Value, ResultsOf<Method>> : never;

/** Makes the methods that cannot return the value uncallable. */
export type Returning<Mocked, Value> = ([keyof Mocked, true] extends [never, Refuses<Mocked, Value>]
  ? never
  : unknown) & {
  [Name in keyof Mocked as true extends Refuses<NonNullable<Mocked[Name]>, Value> ? Name : never]: never;
};
