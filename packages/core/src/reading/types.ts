import type {
  AnyTable,
  DefaultId,
  EntityOf,
  IdOf,
  IndexesOf,
  IndexShape,
  NumericField,
  Tables,
} from '../definitions/types.js';
import type { Bounds } from '../keys/types.js';
import type { Immutable } from '../values/types.js';

/** Figures over the finite numbers in one field. With no such number, the last three are `undefined`. */
export interface Stats {
  readonly count: number;
  readonly sum: number;
  readonly min: number | undefined;
  readonly max: number | undefined;
  readonly mean: number | undefined;
}

/** A lazy, ordered, read-only view of entities. Making one copies nothing, and it never changes. */
export interface Slice<Entity, Id = DefaultId<Entity>> extends Iterable<Immutable<Entity>> {
  /** How many entities it has. O(log n). */
  readonly size: number;
  /** The entity at a position; a negative one counts from the end. O(log n). */
  at(position: number): Immutable<Entity> | undefined;
  /** The position of the entity with this id, or -1. O(log n). */
  indexOf(id: Id | null | undefined): number;
  /** Whether the entity with this id is a member. O(log n). */
  has(id: Id | null | undefined): boolean;
  /** A part of it, with the arguments of `Array.prototype.slice`. O(log n). */
  slice(start?: number, end?: number): Slice<Entity, Id>;
  /** The same entities, last first. O(1). */
  reverse(): Slice<Entity, Id>;
  /** The entities, as a frozen array. O(log n + k). */
  toArray(): readonly Immutable<Entity>[];
  /** The ids, as a frozen array. O(log n + k). */
  ids(): readonly Id[];
  /** Count, sum, extremes and mean of a field. O(log n) amortized for a declared measure, else O(k). */
  stats(field: NumericField<Entity>): Stats;
  /** The members that pass. O(k), once, on first read. */
  filter(test: (entity: Immutable<Entity>) => unknown): Slice<Entity, Id>;
  /** The members, then the rest of `other`. Costs both sides, once, on first read. */
  union(other: Slice<Entity, Id>): Slice<Entity, Id>;
  /** The members that are also in `other`. Costs about the smaller side, once, on first read. */
  intersection(other: Slice<Entity, Id>): Slice<Entity, Id>;
  /** The members that are not in `other`. O(k log n), once, on first read. */
  difference(other: Slice<Entity, Id>): Slice<Entity, Id>;
}

/** The reads of every index. `Found` is what one key gives. */
export interface Index<Entity, Id, K, Found> {
  /** The entity (unique index) or slice (plain index) under a key. O(log n). */
  get(key: K | null | undefined): Found;
  /** Whether any entity is filed under a key. O(log n). */
  has(key: K | null | undefined): boolean;
  /** The entities under several keys, key by key, each entity once. O(k), once, on first read. */
  anyOf(keys: Iterable<K | null | undefined>): Slice<Entity, Id>;
  /** The distinct, normalized keys, ascending. O(d log n) for d keys. */
  keys(): readonly K[];
}

/** The leading parts of a tuple key. */
type Prefix<K> = K extends readonly unknown[] ? Readonly<Partial<K>> : never;

/** The part that follows `Parts` in a tuple key. */
type NextPart<K, Parts extends readonly unknown[]> = K extends readonly unknown[]
  ? K[Parts['length']]
  : never;

/** The reads of an index declared with `sorted: true`. */
export interface SortedIndex<Entity, Id, K, Found> extends Index<Entity, Id, K, Found> {
  /** Every indexed entity, in key order. O(1). */
  all(): Slice<Entity, Id>;
  /** The entities whose keys lie within the bounds. A null key is in no range. O(log n). */
  range(bounds?: Bounds<NonNullable<K> | Prefix<K>>): Slice<Entity, Id>;
  /** The entities whose tuple keys begin with these parts. O(log n). */
  prefix(parts: Prefix<K>): Slice<Entity, Id>;
  /** The distinct parts that follow a prefix, ascending. O(d log n) for d parts. */
  children<const Parts extends Prefix<K> & readonly unknown[]>(parts: Parts): readonly NextPart<K, Parts>[];
  /** The entities whose string keys begin with this text. Not for an index with a collator. O(log n). */
  startsWith(text: [Extract<K, string>] extends [never] ? never : string): Slice<Entity, Id>;
}

type Found<Entity, Id, Unique> = Unique extends true ? Immutable<Entity> | undefined : Slice<Entity, Id>;

type IndexFor<Entity, Id, Shape> =
  Shape extends IndexShape<infer K, infer Unique, infer Sorted>
    ? true extends Sorted
      ? SortedIndex<Entity, Id, K, Found<Entity, Id, Unique>>
      : Index<Entity, Id, K, Found<Entity, Id, Unique>>
    : never;

type UniqueKey<Shape> =
  Shape extends IndexShape<infer K, infer Unique> ? (true extends Unique ? K : never) : never;

/** A table in one snapshot: a slice of all its entities, with their indexes. */
export interface Table<Definition extends AnyTable> extends Slice<EntityOf<Definition>, IdOf<Definition>> {
  /** Carries the types. There is no such property at run time. */
  readonly '~shape': Definition['~shape'];
  /** The indexes, by name. */
  readonly by: {
    readonly [Name in keyof IndexesOf<Definition>]: IndexFor<
      EntityOf<Definition>,
      IdOf<Definition>,
      IndexesOf<Definition>[Name]
    >;
  };
  /** The entity with this id. One hash lookup. */
  get(id: IdOf<Definition> | null | undefined): Immutable<EntityOf<Definition>> | undefined;
  /** The entity with this id or, failing that, this key in a unique index, tried in the order declared. */
  lookup(
    key: IdOf<Definition> | UniqueKey<IndexesOf<Definition>[keyof IndexesOf<Definition>]> | null | undefined,
  ): Immutable<EntityOf<Definition>> | undefined;
}

/** Every table at one moment. It never changes. */
export type Snapshot<T extends Tables> = { readonly [Name in keyof T]: Table<T[Name]> };

/** A snapshot as plain arrays of entities. */
export type Plain<T extends Tables> = { -readonly [Name in keyof T]: Immutable<EntityOf<T[Name]>>[] };
