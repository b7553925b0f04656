import type { IndexOptions, KeySource, Tables, UnknownTables } from '../definitions/types.js';
import type { Key } from '../keys/types.js';
import type { Snapshot } from '../reading/types.js';
import type { UnknownEntity } from '../values/types.js';
import type { DerivationInfo } from '../watching/derivation.js';
import type { Commit, Store } from './types.js';

/** An index as it was declared. */
export interface IndexInfo {
  /** The table that has the index. */
  readonly table: string;
  readonly name: string;
  readonly unique: boolean;
  /** The options as declared, with `key` filled in. */
  readonly options: IndexOptions & { readonly key: KeySource<UnknownEntity> };
  /** The distinct, normalized keys that an entity is filed under. */
  keysOf(entity: UnknownEntity): readonly Key[];
  /** The ids in the table `options.references` that an entity refers to. */
  targetsOf(entity: UnknownEntity): readonly Key[];
}

/** A table as it was declared. */
export interface TableInfo {
  readonly name: string;
  /** Where the id comes from. */
  readonly id: KeySource<UnknownEntity>;
  /** In the order declared. */
  readonly indexes: readonly IndexInfo[];
  /** The indexes, of any table, that refer to this one. */
  readonly referencedBy: readonly IndexInfo[];
  /** An entity's id. Throws `invalid-key` if it has none. */
  idOf(entity: UnknownEntity): Key;
  /**
   * The frozen entity that a write of `value` would store, with its schema, id and keys checked. Throws what
   * that write would. It knows nothing of other entities, so unique keys and references are not checked.
   */
  admit(value: unknown, options?: { readonly exact?: boolean }): UnknownEntity;
}

/** A selector bound to a store, in the shape that UI libraries subscribe to. */
export interface Selection<Value> {
  /** The result for the snapshot that watchers see. It is the same value until that changes. */
  get(): Value;
  /** Calls `onChange` when `get` would give another value, or throw. Returns what stops it. */
  subscribe(onChange: () => void): () => void;
}

/** What an extension may know of a store, beyond its public methods. */
export interface Inspector<T extends Tables = UnknownTables> {
  /** The same store, typed for code that learns its tables at run time. */
  readonly store: Store<UnknownTables>;
  /** The definitions, by name, in the order declared. */
  readonly tables: ReadonlyMap<string, TableInfo>;
  /** The snapshot that the store was created with. */
  readonly initialState: Snapshot<T>;
  /** Whether a transaction is running, so that a write made now would join it. False in listeners. */
  isInTransaction(): boolean;
  /** The snapshot given to `preview`, or `null`. */
  getPreview(): Snapshot<T> | null;
  /** Calls `listener` when a preview starts, changes or is lifted. Returns what stops it. */
  subscribeToPreview(listener: () => void): () => void;
  /** Binds a selector, with the tracking of `watch`. It holds nothing in the store until subscribed to. */
  select<Value>(
    selector: (state: Snapshot<T>) => Value,
    isEqual?: (previous: Value, next: Value) => boolean,
  ): Selection<Value>;
  /** Runs a selector once on any snapshot of these tables. Inside it, the store's own reads see that snapshot. */
  selectFrom<Value>(snapshot: Snapshot<T>, selector: (state: Snapshot<T>) => Value): Value;
  /** Whether a watcher read this id, or listed a slice that has the entity. Counting it is not watching. */
  isWatched(table: string, id: Key): boolean;
  /** What watchers read that keeps itself up to date, such as live queries. */
  derivations(): DerivationInfo[];
  /** How many watchers the store has, hooks included. */
  watcherCount(): number;
  /** How many watchers a commit woke. */
  wokenBy(commit: Commit<T> | Commit<UnknownTables>): number;
  /** Hands an error to the store's `onError`. */
  reportError(error: unknown): void;
}
