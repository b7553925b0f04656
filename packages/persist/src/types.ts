import type { KeyfoldError, Tables } from 'keyfold';
import type { UnknownEntity } from 'keyfold/extend';
import type { Conflict } from '../../ledger/src/index.js';

/**
 * Turns the saved tables of one version into those of the next, synchronously. It gets an array of entities
 * for each table, in table order. A table that the result leaves out stays as it is.
 */
export type Migration<T extends Tables = Tables> = (
  tables: Record<string, UnknownEntity[]> & Record<keyof T, UnknownEntity[]>,
) => Readonly<Record<string, readonly object[]>>;

/** The options of `persist`. */
export interface PersistOptions<T extends Tables = Tables> {
  /** The name of the IndexedDB database. Tabs that give the same name share their data. */
  readonly name: string;
  /** The version of the entities' shape, counted from 1. Default: that of the last migration, or 1. */
  readonly version?: number | undefined;
  /**
   * `migrations[n]` turns the tables of version n - 1 into those of version n. Any function is taken, so that
   * its parameter can be annotated with the old types, which the store no longer knows.
   */
  readonly migrations?: Readonly<Record<number, Migration<T> | CallableFunction | undefined>> | undefined;
  /** Hears why loading or saving failed, once for each cause in a row. Default: `console.error`. */
  readonly onError?: ((error: KeyfoldError) => void) | undefined;
}

/** A store's link to its database. Its methods need no `this`. */
export interface Persistence {
  /** Resolves once the saved entities are in the store. Rejects if the first attempt to load them fails. */
  readonly ready: Promise<void>;
  /** `'error'` lasts until an attempt succeeds. The store works in every status. */
  readonly status: 'loading' | 'saving' | 'saved' | 'error';
  /** How much has been loaded, from 0 to 1. */
  readonly progress: number;
  /** Saved entities that are held out of the store. Frozen, and the same array until it changes. */
  readonly conflicts: readonly Conflict[];
  /** Resolves once every commit made so far is on disk, and other tabs' are in the store. Rejects if not. */
  flush(): Promise<void>;
  /** Deletes a held entity for good. It does nothing if that entity is no longer held. */
  discard(conflict: Conflict): void;
  /** Calls `listener` when `status`, `progress` or `conflicts` may have changed. Returns what stops it. */
  subscribe(listener: () => void): () => void;
  /** Stops following the store, flushes, and closes the database. Rejects if changes are left unsaved. */
  dispose(): Promise<void>;
}
