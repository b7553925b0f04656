// What `relations.ts` works out at run time, worked out by the compiler under the same rules.
import type { AnyTable, IndexesOf, Tables } from './types.js';

/** What the types know of a relation. */
export interface RelationShape<Name = string, To = string, Many = boolean> {
  readonly name: Name;
  readonly to: To;
  readonly many: Many;
}

interface Reference<
  From = string,
  Name = string,
  To = string,
  Inverse = unknown,
  Each = unknown,
  Unique = unknown,
> {
  readonly from: From;
  readonly name: Name;
  readonly to: To;
  readonly inverse: Inverse;
  readonly each: Each;
  readonly unique: Unique;
}

type ReferencesIn<From, Indexes, Name extends keyof Indexes = keyof Indexes> = Name extends unknown
  ? Indexes[Name] extends {
      unique: infer Unique;
      link?: { to: infer To extends string; inverse: infer Inverse; each: infer Each };
    }
    ? Reference<From, Name, To, Inverse, Each, Unique>
    : never
  : never;

/** Every reference of a store, as a union. */
type References<T extends Tables, From extends keyof T = keyof T> = From extends unknown
  ? ReferencesIn<From, IndexesOf<T[From]>>
  : never;

type Forward<Own> =
  Own extends Reference<unknown, infer Name, infer To, unknown, infer Each>
    ? RelationShape<Name, To, Each extends true ? true : false>
    : never;

type Backward<Name, From, Unique> = RelationShape<Name, From, Unique extends true ? false : true>;

type DeclaredInverses<Incoming> =
  Incoming extends Reference<infer From, unknown, unknown, infer Name extends string, unknown, infer Unique>
    ? Backward<Name, From, Unique>
    : never;

type DefaultInverses<Incoming, Taken, All = Incoming> =
  Incoming extends Reference<infer From, unknown, unknown, undefined, unknown, infer Unique>
    ? [Extract<All, { from: From }>] extends [Incoming]
      ? Exclude<Backward<From, From, Unique>, { name: Taken }>
      : never
    : never;

type NameOf<Relation> = Relation extends { name: infer Name } ? Name : never;

type WithDefaults<Declared, Incoming> = Declared | DefaultInverses<Incoming, NameOf<Declared>>;

/** The relations of one table, as a union of `RelationShape`s. */
export type RelationsOf<T extends Tables, Name> = WithDefaults<
  Forward<Extract<References<T>, { from: Name }>> | DeclaredInverses<Extract<References<T>, { to: Name }>>,
  Extract<References<T>, { to: Name }>
>;

/**
 * `unknown` if the condition is `true`, or cannot be decided until a type parameter is known, and else `never`.
 * A conditional type would accept nothing while undecided. An index is judged by its constraint instead.
 */
export type UnlessFalse<Condition extends boolean> = { yes: unknown }[Condition extends true ? 'yes' : never];

/** A target that may be one of several names is missing only if they all are. */
type MissingTargets<Each, Names extends string | number> = Each extends { to: infer To extends string }
  ? [Extract<To, `${Names}`>] extends [never]
    ? To
    : never
  : never;

type Missing<T extends Tables> = MissingTargets<References<T>, keyof T & (string | number)>;

type ReferencedTables<Names extends string> = { readonly [Name in Names]: AnyTable };

/** What tables must also be, for every `references` among them to name one of them. */
export type Referenced<T extends Tables> =
  UnlessFalse<[Missing<T>] extends [never] ? true : false> | ReferencedTables<Missing<T>>;
