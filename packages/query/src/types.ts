// The signatures of `query`, `groupBy` and `explain`, and the rows that they give.
import type { RelationShape, UnlessFalse } from '../../core/src/definitions/relation-types.js';
import type { EntityOf, IdOf, Tables } from '../../core/src/definitions/types.js';
import type { Key } from '../../core/src/keys/types.js';
import type { Slice, Snapshot } from '../../core/src/reading/types.js';
import type { Transaction } from '../../core/src/transactions/types.js';
import type { Immutable } from '../../core/src/values/types.js';
import type { CheckedPaths, Inferred, SpecArgument } from './types/checked.js';
import type { Follow, KeysIn, Paths, Relations } from './types/paths.js';
import type { Count, QuerySpec, With } from './types/spec.js';

export type { QuerySpec };

/** A part of a spec, or `undefined` if it is absent or its type does not say which relations it names. */
type Named<Spec, Part extends string, General> = Part extends keyof Spec
  ? General extends Spec[Part]
    ? undefined
    : Spec[Part]
  : undefined;

type Related<T extends Tables, Relation, Spec> =
  Relation extends RelationShape<string, infer To extends keyof T, infer Many>
    ? Many extends true
      ? Row<T, To, Spec>[]
      : Row<T, To, Spec> | null
    : never;

type Additions<T extends Tables, Name extends keyof T, Joined, Counted> = (Joined extends object
  ? {
      -readonly [Relation in keyof Joined]: Related<
        T,
        Relations<T, Name>[Relation & keyof Relations<T, Name>],
        Exclude<Joined[Relation], undefined>
      >;
    }
  : Record<never, never>) &
  (Counted extends object ? { _count: { -readonly [Relation in keyof Counted]: number } } : unknown);

type Flat<Parts> = { [Name in keyof Parts]: Parts[Name] };

/** A relation that may have been left out leaves the field of its name as it is. */
type Overlaid<Entity, Added> = Entity extends unknown
  ? Added extends unknown
    ? Flat<
        { [Name in keyof Entity as Exclude<Name, keyof Added>]: Entity[Name] } & {
          [Name in keyof Added]:
            Added[Name] | (undefined extends Added[Name] ? Entity[Name & keyof Entity] : never);
        }
      >
    : never
  : never;

type Extended<T extends Tables, Name extends keyof T, Joined, Counted> = [Joined | Counted] extends [
  undefined,
]
  ? EntityOf<T[Name]>
  : Overlaid<EntityOf<T[Name]>, Additions<T, Name, Joined, Counted>>;

type Row<T extends Tables, Name extends keyof T, Spec> = Spec extends unknown
  ? Extended<T, Name, Named<Spec, 'with', With<T, Name>>, Named<Spec, 'count', Count<T, Name>>>
  : never;

/** The type of the rows that a spec gives: the entity, with what `with` and `count` add. */
export type RowOf<T extends Tables, Name extends keyof T, Spec = unknown> = Immutable<Row<T, Name, Spec>>;

/** The rows that have one key. */
export interface Group<K, Entity, Id> {
  readonly key: K;
  /** What the spec gives within the group, so `rows.size` and `rows.stats(field)` are its aggregates. */
  readonly rows: Slice<Entity, Id>;
}

/** How a query would be answered. */
export interface Explanation {
  /** The plan, as short sentences. */
  readonly steps: readonly string[];
  /** How many entities a first run looks at. */
  readonly examined: number;
  /** The declaration of an index that would help, if any would. */
  readonly suggestion: string | undefined;
}

type KeyAt<T extends Tables, Name extends keyof T, Path> = Path extends unknown
  ? unknown extends Follow<T, Name, Path>['value']
    ? Key
    : Immutable<KeysIn<Follow<T, Name, Path>['value']>>
  : never;

type GroupKey<T extends Tables, Name extends keyof T, By> = By extends readonly unknown[]
  ? { readonly [Place in keyof By]: KeyAt<T, Name, By[Place]> }
  : KeyAt<T, Name, By>;

type AnyBy<T extends Tables, Name extends keyof T> = Paths<T, Name> | readonly Paths<T, Name>[];

type ByArgument<T extends Tables, Name extends keyof T, Given> =
  | Inferred<Given>
  | NoInfer<
      CheckedPaths<T, Name, Given, ''> | (AnyBy<T, Name> & UnlessFalse<unknown extends Given ? true : false>)
    >;

/** The type of `query`. */
export type Query = <T extends Tables, Name extends keyof T & string, const Spec = unknown>(
  state: Snapshot<T> | Transaction<T>,
  table: Name,
  spec?: SpecArgument<T, Name, Spec>,
) => Slice<Row<T, Name, Spec>, IdOf<T[Name]>>;

/** The type of `groupBy`. */
export type GroupBy = <T extends Tables, Name extends keyof T & string, const By, const Spec = unknown>(
  state: Snapshot<T> | Transaction<T>,
  table: Name,
  by: ByArgument<T, Name, By>,
  spec?: SpecArgument<T, Name, Spec>,
) => readonly Group<GroupKey<T, Name, By>, Row<T, Name, Spec>, IdOf<T[Name]>>[];

/** The type of `explain`. */
export type Explain = <T extends Tables, Name extends keyof T & string, const Spec = unknown>(
  state: Snapshot<T> | Transaction<T>,
  table: Name,
  spec?: SpecArgument<T, Name, Spec>,
) => Explanation;
