import type { Initial, Tables } from '../definitions/types.js';
import type { Key } from '../keys/types.js';
import type { Snapshot } from '../reading/types.js';
import type { Difference, Patch, Transaction } from '../transactions/types.js';

/** What a commit is called and where it came from. */
export interface CommitOptions {
  /** A name for listeners and the devtools. */
  readonly label?: string | undefined;
  /** Default: `'local'`. Keyfold's own are `'history'`, `'cache'`, `'persist'` and `'yjs'`. */
  readonly origin?: string | undefined;
}

/** The options of a transaction. One that joins another takes the outer one's. */
export interface TransactionOptions extends CommitOptions {
  /**
   * Writes exactly what is given, for replaying entities that were stored before: no schema runs, and every
   * `onDelete` acts as `'restrict'`, or not at all on a loose reference. Unique keys and references are still checked.
   */
  readonly exact?: boolean | undefined;
}

/** One completed transaction. */
export interface Commit<T extends Tables> extends Difference<T> {
  readonly state: Snapshot<T>;
  readonly previous: Snapshot<T>;
  readonly label: string | undefined;
  readonly origin: string;
}

/** A temporary id, and the one that the server gave in its place. */
export interface NewId {
  readonly table: string;
  readonly from: Key;
  readonly to: Key;
}

/** An optimistic write that awaits its answer. */
export interface Pending<T extends Tables> {
  /**
   * Makes the write ordinary or, given a function, puts what that writes in its place, in one commit.
   * If that throws, nothing changes and the write stays pending. With `ids`, later pending writes and undo
   * steps that name or refer to a temporary id go on applying, to the new one.
   */
  confirm(
    answer?: (tx: Transaction<T>) => unknown,
    options?: { readonly ids?: readonly NewId[] | undefined },
  ): void;
  /** Drops the write. It does nothing once the write is settled. */
  rollback(): void;
}

/** Named functions that write. */
export type Reducers<T extends Tables> = Readonly<
  Record<string, (tx: Transaction<T>, ...args: never) => unknown>
>;

/** Reducers as a store offers them, without their first parameter. */
export type Actions<R> = {
  readonly [Name in keyof R]: R[Name] extends (tx: never, ...args: infer Args) => infer Result
    ? (...args: Args) => Result
    : never;
};

/** The options of `createStore`. */
export interface StoreOptions<T extends Tables, R> {
  /** The entities to start with, by table. */
  readonly initial?: Initial<NoInfer<T>> | undefined;
  /** Each becomes an action: a transaction labelled with its name. */
  readonly reducers?: R & Reducers<NoInfer<T>>;
  /** Stores copies, so that no object of the caller's is ever frozen. Default: plain data is frozen in place. */
  readonly copy?: boolean | undefined;
  /** Gets what listeners, selectors and replayed optimistic writes throw. Default: rethrown, asynchronously. */
  readonly onError?: ((error: unknown) => void) | undefined;
}

/** The options of `watch`. */
export interface WatchOptions<Value> {
  /** Whether two results count as the same. Default: arrays and plain objects are compared shallowly. */
  readonly isEqual?: ((previous: Value, next: Value) => boolean) | undefined;
}

/** The current snapshot, the ways to change it and the ways to hear of it. Its methods need no `this`. */
export interface Store<T extends Tables, A = unknown> {
  /** Every table, always current. Each write is a transaction of its own, or joins the one that is running. */
  readonly tables: Transaction<T>;
  /** The reducers, ready to call. */
  readonly actions: A;
  /** The current snapshot, with optimistic writes. O(1). */
  getState(): Snapshot<T>;
  /** The snapshot beneath the optimistic writes. O(1). */
  getConfirmedState(): Snapshot<T>;
  /** Runs writes as one commit, all or nothing, and returns what `run` does. */
  transact<Result>(run: (tx: Transaction<T>) => Result, options?: TransactionOptions): Result;
  /** Applies patches as one transaction. */
  applyPatches(patches: readonly Patch[], options?: TransactionOptions): void;
  /** Commits the difference to a snapshot. Costs that difference if the snapshot came from this store. */
  restore(snapshot: Snapshot<T>, options?: CommitOptions): void;
  /**
   * Logs out: the tables become `initial`, or empty, in one commit. Pending writes, a preview, undo steps, queued
   * mutations and what is saved on this device all go. A shared document is left first, and is not changed.
   */
  reset(initial?: Initial<T>): void;
  /** Shows watchers and hooks another snapshot, until called with `null`. Nothing is committed. */
  preview(snapshot: Snapshot<T> | null): void;
  /** Shows a change at once, above the confirmed state. `run` is replayed when what it used changes there. */
  optimistic(run: (tx: Transaction<T>) => unknown, options?: CommitOptions): Pending<T>;
  /** Calls `listener` with each commit, in order, or with each confirmed one. Returns what stops it. */
  subscribe(listener: (commit: Commit<T>) => void, options?: { readonly confirmed?: boolean }): () => void;
  /**
   * Calls `listener` when the selector's result changes. The selector runs again only after a commit that
   * touches an id, key or range that it read. Returns what stops it.
   */
  watch<Value>(
    selector: (state: Snapshot<T>) => Value,
    listener: (value: Value, previous: Value) => void,
    options?: WatchOptions<Value>,
  ): () => void;
}
