import type { Draft } from 'immer';
import type { AnyTable, EntityOf, IdOf, InputOf, Tables } from '../definitions/types.js';
import type { Key } from '../keys/types.js';
import type { Snapshot, Table } from '../reading/types.js';
import type { Immutable } from '../values/types.js';

type Stored<Definition extends AnyTable> = Immutable<EntityOf<Definition>>;

/** How a write settles a taken id or unique key. Without it, a clash is `duplicate-key`. */
export interface ConflictOptions {
  /** `'ignore'` skips the entity. `'replace'` replaces the same id in place and removes other holders. */
  readonly onConflict?: 'ignore' | 'replace' | undefined;
}

/** Where and how `add` inserts. */
export interface AddOptions extends ConflictOptions {
  /** The position that the entity will have; a negative one counts from the end. Default: last. */
  readonly at?: number | undefined;
}

/** A table that can be written. Each single write is O(log n) per index whose key it changes. */
export interface WritableTable<Definition extends AnyTable> extends Table<Definition> {
  /** Inserts an entity and returns it as stored, or `undefined` if it was ignored. */
  add(entity: InputOf<Definition>, options?: AddOptions & { onConflict?: 'replace' }): Stored<Definition>;
  add(entity: InputOf<Definition>, options: AddOptions): Stored<Definition> | undefined;
  /** Returns the entity that holds this one's id or one of its unique keys, or else adds it. */
  getOrAdd(entity: InputOf<Definition>): Stored<Definition>;
  /** Inserts an entity or replaces it whole, and returns the previous one. */
  set(entity: InputOf<Definition>): Stored<Definition> | undefined;
  /** Changes an entity by a partial object or an Immer recipe, and returns the new one. */
  update(
    id: IdOf<Definition>,
    changes: Partial<Stored<Definition>> | ((draft: Draft<EntityOf<Definition>>) => unknown),
  ): Stored<Definition>;
  /** Adds an entity, or merges it into the stored one: shallowly, or by `merge`. */
  upsert<Given extends InputOf<Definition> = InputOf<Definition>>(
    entity: Given & InputOf<Definition>,
    merge?: (stored: Stored<Definition>, entity: Given) => InputOf<Definition>,
  ): Stored<Definition>;
  /** Removes an entity and returns it. An unknown id is no error. */
  remove(id: IdOf<Definition>): Stored<Definition> | undefined;
  /** Changes a field-based id. The entity keeps its place, and references follow. */
  rekey(id: IdOf<Definition>, newId: IdOf<Definition>): Stored<Definition>;
  /** Reorders an entity to end up at `position`; a negative one counts from the end. O(log n) amortized. */
  move(id: IdOf<Definition>, position: number): void;
  /** `add` for each entity, all or nothing. An empty table is built in bulk. */
  addMany(entities: Iterable<InputOf<Definition>>, options?: ConflictOptions): void;
  /** `set` for each entity, all or nothing. */
  setMany(entities: Iterable<InputOf<Definition>>): void;
  /** `upsert` for each entity, all or nothing. */
  upsertMany(
    entities: Iterable<InputOf<Definition>>,
    merge?: (stored: Stored<Definition>, entity: InputOf<Definition>) => InputOf<Definition>,
  ): void;
  /** `remove` for each id, all or nothing. */
  removeMany(ids: Iterable<IdOf<Definition>>): void;
  /** Replaces the contents and their order, in bulk. Equal entities keep their identity. O(n log n). */
  setAll(entities: Iterable<InputOf<Definition>>): void;
  /** Removes every entity. */
  clear(): void;
}

/** Every table, with the writes of the transaction so far. */
export type Transaction<T extends Tables> = { readonly [Name in keyof T]: WritableTable<T[Name]> };

/** The net effect of a commit on one entity. */
export type Change<T extends Tables> = {
  [Name in keyof T & string]: {
    readonly table: Name;
    readonly id: IdOf<T[Name]>;
    /** `undefined` if the entity was added. */
    readonly before: Stored<T[Name]> | undefined;
    /** `undefined` if the entity was removed. */
    readonly after: Stored<T[Name]> | undefined;
    /** Whether the entity was there before and after, and changed its place in table order. */
    readonly moved: boolean;
  };
}[keyof T & string];

/** One step of a change, in Immer's shape. */
export interface Patch {
  readonly op: 'add' | 'replace' | 'remove';
  /** `[table, id, ...fields]`. The id is itself, whatever its type. */
  readonly path: readonly Key[];
  readonly value?: unknown;
  /** On a whole entity: place it behind this id. `null` is first; an id that is gone is last. */
  readonly after?: Key;
}

/** How one snapshot differs from another. Each list is worked out on first read, at the cost of the change. */
export interface Difference<T extends Tables> {
  /** The net change to each entity, table by table. */
  readonly changes: readonly Change<T>[];
  /** What turns the earlier snapshot into the later. */
  readonly patches: readonly Patch[];
  /** What turns the later snapshot into the earlier, table order included. */
  readonly inversePatches: readonly Patch[];
}

/** What `reduce` returns. */
export interface Reduction<T extends Tables, Result> extends Difference<T> {
  /** The new snapshot, or the same one if nothing changed. */
  readonly state: Snapshot<T>;
  /** What the function returned. */
  readonly result: Result;
}
