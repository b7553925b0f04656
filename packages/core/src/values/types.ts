/** An entity whose type is not known. */
export type UnknownEntity = Readonly<Record<string, unknown>>;

type Leaf =
  string | number | bigint | boolean | symbol | null | undefined | Date | ((...args: never) => unknown);

/** A value as the store holds it: read-only at every depth. */
export type Immutable<T> = T extends Leaf
  ? T
  : T extends ReadonlyMap<infer K, infer V>
    ? ReadonlyMap<Immutable<K>, Immutable<V>>
    : T extends ReadonlySet<infer V>
      ? ReadonlySet<Immutable<V>>
      : T extends readonly (infer Element)[]
        ? Element[] extends T
          ? readonly Immutable<Element>[] // Spelt out, since mapping a recursive array type never ends.
          : { readonly [K in keyof T]: Immutable<T[K]> }
        : T extends object
          ? { [K in keyof T]: T[K] } extends T
            ? { readonly [K in keyof T]: Immutable<T[K]> }
            : T // A class with private members, which mapping would strip.
          : T;
