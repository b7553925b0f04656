import type { Key, KeyInput } from '../keys/types.js';
import type { Immutable, UnknownEntity } from '../values/types.js';

/** The field names of an entity, over every member of a union. */
export type Field<Entity> = Entity extends unknown ? keyof Entity & string : never;

type ValueAt<Entity, Name> = Entity extends unknown
  ? Name extends keyof Entity
    ? Entity[Name]
    : undefined
  : never;

/** The fields that can hold a `Value`. A field of unknown type is checked at run time instead. */
type FieldHolding<Entity, Value> = {
  [Name in Field<Entity>]: unknown extends ValueAt<Entity, Name>
    ? Name
    : ValueAt<Entity, Name> extends Value
      ? Name
      : never;
}[Field<Entity>];

/** The fields that can hold a number. */
export type NumericField<Entity> = {
  [Name in Field<Entity>]: unknown extends ValueAt<Entity, Name>
    ? Name
    : [Extract<ValueAt<Entity, Name>, number>] extends [never]
      ? never
      : Name;
}[Field<Entity>];

type KeyField<Entity> = FieldHolding<Entity, KeyInput | ReadonlySet<KeyInput>>;
type SortField<Entity> = FieldHolding<Entity, KeyInput> | `-${FieldHolding<Entity, KeyInput>}`;

/** Where a key comes from: a field, several fields (a tuple key), or a function of the entity. */
export type KeySource<Entity> =
  | KeyField<Entity>
  | readonly KeyField<Entity>[]
  | ((entity: Immutable<Entity>) => KeyInput | ReadonlySet<KeyInput>);

type AsPart<Value> = unknown extends Value ? Key : Value extends undefined ? null : Value;

type AsKey<Value> = Value extends readonly unknown[]
  ? { readonly [Position in keyof Value]: AsPart<Value[Position]> }
  : AsPart<Value>;

type SourceValue<Entity, Source> = Source extends (entity: never) => infer Value
  ? Value
  : Source extends readonly unknown[]
    ? { [Position in keyof Source]: ValueAt<Entity, Source[Position]> }
    : ValueAt<Entity, Source>;

type ElementOf<List> = unknown extends List
  ? unknown
  : List extends readonly (infer Element)[] | ReadonlySet<infer Element>
    ? Element
    : never;

type KeyFrom<Entity, Source, Each> = AsKey<
  Each extends true ? ElementOf<SourceValue<Entity, Source>> : SourceValue<Entity, Source>
>;

/** With no `key` to infer it from, `Source` is its whole constraint, and the index's name is the field. */
type IndexKey<Entity, Name, Source, Each> = KeyFrom<
  Entity,
  KeySource<Entity> extends Source ? Name : Source,
  Each
>;

/** The type of the ids that `Source` gives. */
export type IdFrom<Entity, Source> = Exclude<KeyFrom<Entity, Source, false>, null>;

/** The type of the field `id`, or any key if the entity does not declare that field. */
export type DefaultId<Entity> =
  string extends Field<Entity> ? Key : 'id' extends Field<Entity> ? IdFrom<Entity, 'id'> : Key;

/** How an index files entities. */
export interface IndexOptions<
  Entity = UnknownEntity,
  Source = KeySource<Entity>,
  Each extends boolean = boolean,
  Sorted extends boolean = boolean,
  Target extends string = string,
  Inverse extends string = string,
> {
  /** A field, a list of fields or a function. Default: the field named like the index. */
  readonly key?: Source;
  /** The key is a list or Set, and the entity is filed once under each element. */
  readonly each?: Each;
  /** Only entities that pass are indexed. */
  readonly where?: (entity: Immutable<Entity>) => unknown;
  /** Keeps the keys in order, which adds `all`, `range`, `prefix`, `children` and `startsWith`. */
  readonly sorted?: Sorted;
  /** The order within one key; `-field` descends. Ties follow table order. */
  readonly orderBy?: SortField<Entity> | readonly SortField<Entity>[];
  /** Applied to the strings in stored keys and in queries. Applying it twice must change nothing more. */
  readonly normalize?: (text: string) => string;
  /** Orders the strings in keys and `orderBy`. It never decides equality. */
  readonly collator?: Intl.Collator;
  /** Numeric fields whose `stats` cost O(log n) on this index's slices. */
  readonly measures?: readonly NumericField<Entity>[];
  /** The table in which the key is an id. */
  readonly references?: Target;
  /** What queries and payloads call this relation from the other side. Default: this table's name, if free. */
  readonly inverse?: Inverse;
  /** The referenced entity may be absent, as when it is not loaded yet. Its removal is never refused. */
  readonly loose?: boolean;
  /** What removing the referenced entity does to this one. Default: `'restrict'`, or nothing if `loose`. */
  readonly onDelete?: 'restrict' | 'cascade' | 'unset';
}

/** What the types remember of an index. */
export interface IndexShape<K = unknown, Unique = boolean, Sorted = boolean, Link = unknown> {
  readonly key: K;
  readonly unique: Unique;
  readonly sorted: Sorted;
  /** What it refers to, if that table's name was written out. */
  readonly link?: Link;
}

type LinkOf<Target, Inverse, Each> = string extends Target
  ? unknown
  : { to: Target; inverse: string extends Inverse ? undefined : Inverse; each: Each };

/** What the types remember of a table. */
export interface TableShape<Entity = unknown, Id = unknown, Indexes = unknown, Input = unknown> {
  readonly entity: Entity;
  readonly id: Id;
  readonly indexes: Indexes;
  /** What `add` takes. It differs from the entity when a schema fills in defaults. */
  readonly input: Input;
}

/** `key` may be left out only if the index is named after a field. */
type OptionsFor<Entity, Name, Options> = [Name] extends [KeyField<Entity>]
  ? Options | undefined
  : Options & { readonly key: unknown };

/** The id and indexes of a table. Each call returns a new definition. */
export interface TableDefinition<Entity, Id = DefaultId<Entity>, Indexes = unknown, Input = Entity> {
  /** Carries the types. There is no such property at run time. */
  readonly '~shape': TableShape<Entity, Id, Indexes, Input>;

  /** Sets the primary key. Default: the field `id`. */
  id<const Source extends KeySource<Entity>>(
    key: Source,
  ): TableDefinition<Entity, IdFrom<Entity, Source>, Indexes, Input>;

  /** Adds a unique index on the field of this name. */
  unique<Name extends KeyField<Entity>>(
    name: Name,
  ): TableDefinition<
    Entity,
    Id,
    Indexes & Record<Name, IndexShape<KeyFrom<Entity, Name, false>, true, false>>,
    Input
  >;
  /** Adds an index with at most one entity per key. Null keys, and keys with a null part, are left out. */
  unique<
    Name extends string,
    const Source extends KeySource<Entity>,
    Each extends boolean = false,
    Sorted extends boolean = false,
    Target extends string = string,
    Inverse extends string = string,
  >(
    name: Name,
    options: OptionsFor<Entity, Name, IndexOptions<Entity, Source, Each, Sorted, Target, Inverse>>,
  ): TableDefinition<
    Entity,
    Id,
    Indexes &
      Record<
        Name,
        IndexShape<IndexKey<Entity, Name, Source, Each>, true, Sorted, LinkOf<Target, Inverse, Each>>
      >,
    Input
  >;

  /** Adds an index on the field of this name. */
  index<Name extends KeyField<Entity>>(
    name: Name,
  ): TableDefinition<
    Entity,
    Id,
    Indexes & Record<Name, IndexShape<KeyFrom<Entity, Name, false>, false, false>>,
    Input
  >;
  /** Adds an index with any number of entities per key. */
  index<
    Name extends string,
    const Source extends KeySource<Entity>,
    Each extends boolean = false,
    Sorted extends boolean = false,
    Target extends string = string,
    Inverse extends string = string,
  >(
    name: Name,
    options: OptionsFor<Entity, Name, IndexOptions<Entity, Source, Each, Sorted, Target, Inverse>>,
  ): TableDefinition<
    Entity,
    Id,
    Indexes &
      Record<
        Name,
        IndexShape<IndexKey<Entity, Name, Source, Each>, false, Sorted, LinkOf<Target, Inverse, Each>>
      >,
    Input
  >;
}

/** Any table definition. */
export interface AnyTable {
  readonly '~shape': TableShape;
}

/** Table definitions by name, as `createStore` takes them. The constraint for code that suits any store. */
export type Tables = Readonly<Record<string, AnyTable>>;

/** Tables whose names, entities and indexes are known only at run time. */
export type UnknownTables = Readonly<
  Record<string, TableDefinition<UnknownEntity, Key, Record<string, IndexShape<Key>>>>
>;

/** The entity type of a table definition, or of a table in a snapshot or transaction. */
export type EntityOf<Table extends AnyTable> = Table['~shape']['entity'];

/** The id type of a table definition, or of a table in a snapshot or transaction. */
export type IdOf<Table extends AnyTable> = Table['~shape']['id'];

/** The shapes of a table's indexes, by name. */
export type IndexesOf<Table extends AnyTable> = Table['~shape']['indexes'];

/** What the writes of a table accept as a whole entity. */
export type InputOf<Table extends AnyTable> =
  Immutable<Table['~shape']['input']> | Immutable<EntityOf<Table>>;

/** Entities by table name: what a store or snapshot starts with. */
export type Initial<T extends Tables> = { readonly [Name in keyof T]?: Iterable<InputOf<T[Name]>> };
